import type { BuiltInMiner, RefineType } from '../../src/model/built-in.js';
import { brandsOf } from '../lib/binary/brands.js';
import { isMatroskaAudioOnly, isMp4AudioOnly } from './track-kinds.js';

const isoMedia: RefineType = (file, named) => {
  const brands = brandsOf(file.head);
  if (brands.startsWith('qt')) return 'video/quicktime';
  if (brands.startsWith('3g')) return isMp4AudioOnly(file) ? 'audio/3gpp' : 'video/3gpp';
  // An audiobook may hold its chapters' pictures as a video track.
  const isAudio = /^(?:M4[ABP]|aax)/.test(brands) || named === 'audio/mp4' || isMp4AudioOnly(file);
  return isAudio ? 'audio/mp4' : 'video/mp4';
};

const matroska =
  (subtype: string): RefineType =>
  (file, named) =>
    named === `audio/${subtype}` || isMatroskaAudioOnly(file)
      ? `audio/${subtype}`
      : `video/${subtype}`;

/** Each packet of 188 bytes starts with a `G`. AVCHD puts four bytes of time before it. */
const transportStream: RefineType = ({ head }) => {
  const isEvery = (size: number, first: number): boolean =>
    [0, 1, 2, 3, 4].every((packet) => head[first + packet * size] === 0x47);
  // Text has no stuffing bytes or zeros, though its lines may happen to start so.
  const isBinary = (): boolean => head.includes(0) || head.includes(0xff);
  return (isEvery(188, 0) || isEvery(192, 4) || isEvery(204, 0)) && isBinary()
    ? 'video/mp2t'
    : undefined;
};

/** An ID3 tag also precedes FLAC and AAC. */
const id3: RefineType = (file, named) => {
  const length = file.head.subarray(6, 10).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  if (file.read(10 + length, 4).toString('latin1') === 'fLaC') return 'audio/flac';
  return named?.startsWith('audio/') ? named : 'audio/mpeg';
};

const either =
  (usual: string, ...others: string[]): RefineType =>
  (_, named) =>
    named && others.includes(named) ? named : usual;

export default {
  order: 90,
  reads: 'Audio and video tags, duration and size',
  ignoresFields: 'always',
  types: {
    'audio/mpeg': 'mp3 mp2',
    'audio/aac': 'aac',
    'audio/flac': 'flac',
    'audio/ogg': 'ogg oga opus spx',
    'audio/mp4': 'm4a m4b m4p m4r aax aaxc',
    'audio/wav': 'wav',
    'audio/aiff': 'aiff aif aifc',
    'audio/x-ms-wma': 'wma',
    'audio/x-matroska': 'mka',
    'audio/webm': 'weba',
    'audio/3gpp': '3ga',
    'audio/x-ape': 'ape',
    'audio/x-wavpack': 'wv',
    'audio/x-musepack': 'mpc',
    'audio/x-dsf': 'dsf',
    'audio/x-dff': 'dff',
    'video/mp4': 'mp4 m4v',
    'video/3gpp': '3gp 3g2',
    'video/quicktime': 'mov',
    'video/x-matroska': 'mkv',
    'video/webm': 'webm',
    'video/x-msvideo': 'avi',
    'video/x-ms-wmv': 'wmv',
    'video/x-ms-asf': 'asf',
    'video/ogg': 'ogv',
    'video/mpeg': 'mpg mpeg mpe m1v m2v vob',
    // TypeScript has .ts and .mts too, so those are known by their content only.
    'video/mp2t': 'm2ts m2t',
  },
  /* eslint-disable no-control-regex -- signatures are bytes */
  signatures: [
    [/^\0...ftyp/s, isoMedia],
    [/^\0...(moov|mdat|wide|pnot)/s, either('video/quicktime', 'video/mp4', 'audio/mp4')],
    [/^(RIFF|RF64)....WAVE/s, 'audio/wav'],
    [/^RIFF....AVI /s, 'video/x-msvideo'],
    [/^FORM....AIF[FC]/s, 'audio/aiff'],
    [/^ID3[\x02-\x04]/, id3],
    [/^fLaC/, 'audio/flac'],
    [
      /^OggS\0/,
      ({ head }) => (head.subarray(0, 512).includes('theora') ? 'video/ogg' : 'audio/ogg'),
    ],
    [/^\x1a\x45\xdf\xa3.*webm/s, matroska('webm')],
    [/^\x1a\x45\xdf\xa3/, matroska('x-matroska')],
    [/^\x30\x26\xb2\x75\x8e\x66/, either('video/x-ms-asf', 'audio/x-ms-wma', 'video/x-ms-wmv')],
    [/^MAC .[\x0f\x10]/s, 'audio/x-ape'],
    [/^wvpk/, 'audio/x-wavpack'],
    [/^\xff[\xfa\xfb\xf2\xf3\xe2\xe3]/, 'audio/mpeg'],
    [/^\xff[\xf1\xf9]/, 'audio/aac'],
    [/^\0\0\x01[\xba\xb3]/, 'video/mpeg'],
    [/^(?:.{4})?G/s, transportStream],
  ],
  /* eslint-enable no-control-regex */
  scribes: [
    { name: 'embedded' },
    {
      name: 'embedded',
      variant: 'video',
      options: (_, number) => ({
        videoLimit: number.refine((bytes) => bytes >= 0, 'must be 0 or more').optional(),
      }),
    },
  ],
} satisfies BuiltInMiner;
