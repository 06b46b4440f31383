import type { MinedFile } from '../../model/miner.js';
import { mimeOfExtension } from './extensions.js';

type Content = Pick<MinedFile, 'head' | 'size' | 'read'>;

/** Tells apart the formats that share a container. `named` is the type of the extension. */
type Refine = (file: Content, named: string | undefined) => string | undefined;

const TIFF_RAWS = /^image\/x-(adobe|nikon|sony|pentax|samsung|canon-cr2)/;

const tiff: Refine = ({ head }, named) => {
  if (head.toString('latin1', 8, 10) === 'CR') return 'image/x-canon-cr2';
  return named && TIFF_RAWS.test(named) ? named : 'image/tiff';
};

const isoMedia: Refine = ({ head }, named) => {
  const brands = head.toString('latin1', 8, Math.min(head.readUInt32BE(0), 256));
  if (brands.startsWith('crx ')) return 'image/x-canon-cr3';
  if (/^(....)*avi[fs]/s.test(brands)) return 'image/avif';
  if (/^(....)*he[iv][cxms]/s.test(brands)) return 'image/heic';
  if (/^(....)*(mif[1-3]|miaf|msf1|avc[is]|jpeg|jpgs|j2ki|vvi[cs])/s.test(brands))
    return 'image/heif';
  if (brands.startsWith('qt')) return 'video/quicktime';
  if (brands.startsWith('3g')) return 'video/3gpp';
  return /^M4[ABP]/.test(brands) || named === 'audio/mp4' ? 'audio/mp4' : 'video/mp4';
};

const OFFICE_PARTS = { 'word/': 'docx', 'xl/': 'xlsx', 'ppt/': 'pptx' };

const zip: Refine = (file, named) => {
  const start = file.head.toString('latin1', 30, 200);
  const declared = /^mimetype.*?(application\/(epub\+zip|vnd\.oasis\.opendocument\.[a-z-]+))/s.exec(
    start,
  );
  if (declared) return declared[1];
  const directory = file.read(Math.max(0, file.size - 16_384), 16_384).toString('latin1');
  // A name starts 46 bytes into its entry of the central directory.
  // eslint-disable-next-line no-control-regex -- the entry's signature
  const part = /PK\x01\x02.{42}(word\/|xl\/|ppt\/)/s.exec(directory)?.[1];
  if (part) return mimeOfExtension(OFFICE_PARTS[part as keyof typeof OFFICE_PARTS]);
  return named && /officedocument|opendocument|epub/.test(named) ? named : 'application/zip';
};

/** An ID3 tag also precedes FLAC and AAC. */
const id3: Refine = (file, named) => {
  const length = file.head.subarray(6, 10).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  if (file.read(10 + length, 4).toString('latin1') === 'fLaC') return 'audio/flac';
  return named?.startsWith('audio/') ? named : 'audio/mpeg';
};

const either =
  (usual: string, ...others: string[]): Refine =>
  (_, named) =>
    named && others.includes(named) ? named : usual;

/* eslint-disable no-control-regex -- signatures are bytes */
const SIGNATURES: [RegExp, string | Refine][] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG\r\n/, 'image/png'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^%PDF-/, 'application/pdf'],
  [/^PK\x03\x04/, zip],
  [/^(II[*+]\0|MM\0[*+])/, tiff],
  [/^(IIR[OS]|MMOR)/, 'image/x-olympus-orf'],
  [/^IIU\0/, 'image/x-panasonic-rw2'],
  [/^FUJIFILMCCD-RAW/, 'image/x-fuji-raf'],
  [/^\0...ftyp/s, isoMedia],
  [/^\0...(moov|mdat|wide|pnot)/s, either('video/quicktime', 'video/mp4', 'audio/mp4')],
  [/^RIFF....WEBP/s, 'image/webp'],
  [/^(RIFF|RF64)....WAVE/s, 'audio/wav'],
  [/^RIFF....AVI /s, 'video/x-msvideo'],
  [/^FORM....AIF[FC]/s, 'audio/aiff'],
  [/^ID3[\x02-\x04]/, id3],
  [/^fLaC/, 'audio/flac'],
  [/^OggS\0/, ({ head }) => (head.subarray(0, 512).includes('theora') ? 'video/ogg' : 'audio/ogg')],
  [/^\x1a\x45\xdf\xa3.*webm/s, 'video/webm'],
  [/^\x1a\x45\xdf\xa3/, either('video/x-matroska', 'audio/x-matroska')],
  [/^\x30\x26\xb2\x75\x8e\x66/, either('video/x-ms-asf', 'audio/x-ms-wma', 'video/x-ms-wmv')],
  [/^MAC .[\x0f\x10]/s, 'audio/x-ape'],
  [/^wvpk/, 'audio/x-wavpack'],
  [/^8BPS\0/, 'image/vnd.adobe.photoshop'],
  [/^\x1f\x8b\x08/, 'application/gzip'],
  [/^\xff[\xfa\xfb\xf2\xf3\xe2\xe3]/, 'audio/mpeg'],
  [/^\xff[\xf1\xf9]/, 'audio/aac'],
];
/* eslint-enable no-control-regex */

/** The type of a binary format, from its first bytes. */
export function mimeOfSignature(file: Content, named: string | undefined): string | undefined {
  if (file.head.length < 4) return undefined;
  const start = file.head.toString('latin1', 0, 48);
  const found = SIGNATURES.find(([pattern]) => pattern.test(start))?.[1];
  return typeof found === 'function' ? found(file, named) : found;
}
