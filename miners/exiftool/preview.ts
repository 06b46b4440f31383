/** Pictures of the rare formats that need no decoder of their own. */
import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, Preview } from '../../src/model/miner.js';
import { exactly, latin1 } from '../lib/binary/bytes.js';
import { bestJpeg, searchJpegs } from '../lib/picture/embedded-jpeg.js';
import { videoFrame } from '../lib/picture/video-frame.js';

const RAW_PHOTOS = ['image/x-canon-crw', 'image/x-minolta-mrw', 'image/x-sigma-x3f'];
const VIDEOS = /^video\/|^application\/(mxf|vnd\.rn-realmedia)$/;
const COVER_OFFSET = 201;

/** A MOBI book is a list of records. The first tells where the pictures start, and which is the cover. */
function mobiCover(file: MinedFile): Preview | undefined {
  const count = exactly(file, 76, 2, 'the header').readUInt16BE(0);
  const startOf = (record: number): number =>
    record < count ? exactly(file, 78 + record * 8, 4, 'the header').readUInt32BE(0) : file.size;
  const read = (record: number): Buffer =>
    file.read(startOf(record), startOf(record + 1) - startOf(record));
  const header = read(0);
  const extras = header.subarray(16 + header.readUInt32BE(20));
  if (latin1(extras) !== 'EXTH') return undefined;
  for (let at = 12, left = extras.readUInt32BE(8); left > 0; left--) {
    if (extras.readUInt32BE(at) === COVER_OFFSET)
      return { image: read(header.readUInt32BE(108) + extras.readUInt32BE(at + 8)) };
    at += Math.max(8, extras.readUInt32BE(at + 4));
  }
  return undefined;
}

export async function previewRareFormat(
  file: MinedFile,
  size: number,
  limits: Limits,
): Promise<Preview | undefined> {
  if (VIDEOS.test(file.mime)) return videoFrame(file, size, limits);
  if (file.mime === 'application/x-mobipocket-ebook') return mobiCover(file);
  if (!RAW_PHOTOS.includes(file.mime)) return undefined;
  const image = bestJpeg(searchJpegs(file), size, limits.memory / 8);
  return image && { image };
}
