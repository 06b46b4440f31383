import type { IAudioMetadata, IPicture } from 'music-metadata';
import { isSystemError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, Preview } from '../../src/model/miner.js';
import { boxAt } from '../lib/binary/bmff.js';
import type { Box } from '../lib/binary/bmff.js';
import { buffered, latin1, uint64LE } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { videoFrame } from '../lib/picture/video-frame.js';
import builtIn from './built-in.js';
import { RangeTokenizer } from './tokenizer.js';

const MP4_COVER_PATH = ['moov', 'udta', 'meta', 'ilst', 'covr', 'data'];
const ASF_PICTURE = Buffer.from('WM/Picture\0', 'utf16le');
/** Room for a picture's type and description. */
const ASF_PICTURE_HEADER = 2048;

/** music-metadata gives up on an MP4 file whose tracks it cannot follow, such as an audiobook's chapters. */
function mp4Cover(file: Bytes): Uint8Array | undefined {
  let parent: Box = { type: '', start: 0, end: file.size };
  for (const type of MP4_COVER_PATH) {
    let box = boxAt(file, parent.start + (parent.type === 'meta' ? 4 : 0), parent.end);
    while (box && box.type !== type) box = boxAt(file, box.end, parent.end);
    if (!box) return undefined;
    parent = box;
  }
  return file.read(parent.start, parent.end - parent.start).subarray(8);
}

/** music-metadata cuts an ASF picture at the wrong place. A decoder ignores what follows the picture. */
function asfCover(file: Bytes): Uint8Array | undefined {
  const header = file.read(0, uint64LE(file.read(16, 8), 0));
  const name = header.indexOf(ASF_PICTURE);
  // eslint-disable-next-line no-control-regex -- signatures are bytes
  const start = latin1(header, name, ASF_PICTURE_HEADER).search(/\xff\xd8\xff|\x89PNG\r\n\x1a/);
  return name < 0 || start < 0 ? undefined : header.subarray(name + start);
}

/** The front cover, or else the first picture. */
async function taggedCover(file: Bytes, extension: string): Promise<Uint8Array | undefined> {
  const { parseFromTokenizer } = await import('music-metadata');
  let found: IAudioMetadata | undefined;
  try {
    await parseFromTokenizer(new RangeTokenizer(file, extension), {
      observer: ({ metadata }) => void (found = metadata),
    });
  } catch (error) {
    // The tags come before the audio, and may be whole where that is not.
    if (isSystemError(error)) throw error;
  }
  const pictures = found?.common.picture?.filter(({ data }) => data.length > 0) ?? [];
  const isFront = ({ type, name }: IPicture): boolean => /front/i.test(`${type} ${name}`);
  return (pictures.find(isFront) ?? pictures[0])?.data;
}

async function coverOf(source: MinedFile): Promise<Uint8Array | undefined> {
  const { mime } = source;
  const file = buffered(source);
  if (/\/(mp4|3gpp|quicktime)$/.test(mime)) return mp4Cover(file);
  if (mime.includes('/x-ms-')) return asfCover(file);
  if (mime.startsWith('video/')) return undefined;
  const types: Readonly<Record<string, string>> = { ...builtIn.types, 'audio/webm': 'webm' };
  return taggedCover(file, types[mime]?.split(' ')[0] ?? source.extension);
}

/** The cover art, or else a frame of a video. */
export async function previewMedia(
  file: MinedFile,
  size: number,
  limits: Limits,
): Promise<Preview | undefined> {
  const image = await coverOf(file);
  if (image) return { image };
  return file.mime.startsWith('video/') ? videoFrame(file, size, limits) : undefined;
}
