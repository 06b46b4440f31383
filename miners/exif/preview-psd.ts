/** A Photoshop file ends with all its layers merged into one picture. */
import type { MinedFile, Preview } from '../../src/model/miner.js';
import { exactly, partOf, uint64BE } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { resourcesOf } from './photoshop.js';
import { resourceSectionOf } from './psd.js';

const Resource = { thumbnail: 0x040c, version: 0x0421 } as const;
const THUMBNAIL_HEADER = 28;
/** The channels of grey and of RGB, by colour mode. */
const CHANNELS: Readonly<Record<number, number>> = { 1: 1, 3: 3 };
const [PLAIN, PACKED] = [0, 1];

function resourceOf(resources: Bytes, wanted: number): Buffer | undefined {
  for (const { id, start, length } of resourcesOf(resources))
    if (id === wanted) return resources.read(start, length);
  return undefined;
}

/** PackBits: a count says how many bytes to copy or, if it is negative, how often to repeat one. */
function unpack(packed: Buffer, length: number): Buffer {
  const row = Buffer.alloc(length);
  for (let from = 0, to = 0; from + 1 < packed.length && to < length;) {
    const count = packed.readInt8(from++);
    if (count >= 0) to += packed.copy(row, to, from, (from += count + 1));
    else if (count > -128)
      row.fill(packed.readUInt8(from++), to, (to = Math.min(length, to + 1 - count)));
  }
  return row;
}

/** Takes only every few rows and columns of a picture that is far larger than `size`. */
function mergedPicture(file: Bytes, layersAt: number, size: number): Preview | undefined {
  const header = exactly(file, 0, 26, 'the header');
  const isLarge = header.readUInt16BE(4) === 2;
  const [fullHeight, fullWidth] = [header.readUInt32BE(14), header.readUInt32BE(18)];
  const [valueSize, channels] = [header.readUInt16BE(22) / 8, CHANNELS[header.readUInt16BE(24)]];
  const layers = exactly(file, layersAt, 8, 'the file');
  const start = layersAt + (isLarge ? 8 + uint64BE(layers, 0) : 4 + layers.readUInt32BE(0));
  const method = exactly(file, start, 2, 'the file').readUInt16BE(0);
  if (!channels || ![1, 2].includes(valueSize) || ![PLAIN, PACKED].includes(method))
    return undefined;

  // The rows of one channel follow those of the one before. Packed ones come after a table of their lengths.
  const lengthSize = method === PLAIN ? 0 : isLarge ? 4 : 2;
  const tableSize = header.readUInt16BE(12) * fullHeight * lengthSize;
  const lengths = exactly(file, start + 2, tableSize, 'the picture');
  const step = Math.max(1, Math.floor(Math.max(fullWidth, fullHeight) / size / 2));
  const [width, height] = [Math.ceil(fullWidth / step), Math.ceil(fullHeight / step)];
  const image = Buffer.alloc(width * height * 4, 0xff);
  const rowSize = fullWidth * valueSize;
  for (let line = 0, at = start + 2 + tableSize; line < channels * fullHeight; line++) {
    const length = method === PLAIN ? rowSize : lengths.readUIntBE(line * lengthSize, lengthSize);
    const [channel, y] = [Math.floor(line / fullHeight), (line % fullHeight) / step];
    if (Number.isInteger(y)) {
      const stored = exactly(file, at, length, 'the picture');
      const row = method === PLAIN ? stored : unpack(stored, rowSize);
      for (let x = 0, to = y * width * 4 + channel; x < width; x++, to += 4) {
        image[to] = row[x * step * valueSize] ?? 0;
        if (channels === 1) image[to + 1] = image[to + 2] = image[to] ?? 0;
      }
    }
    at += length;
  }
  return { image, pixels: { width, height } };
}

export function previewPsd(file: MinedFile, size: number): Preview | undefined {
  const [start, length] = resourceSectionOf(file);
  const resources = partOf(file, start, length);
  // Without "maximize compatibility", the merged picture is blank, and this flag is 0.
  const isMerged = resourceOf(resources, Resource.version)?.[4] !== 0;
  const merged = isMerged ? mergedPicture(file, start + length, size) : undefined;
  const thumbnail = resourceOf(resources, Resource.thumbnail);
  return merged ?? (thumbnail && { image: thumbnail.subarray(THUMBNAIL_HEADER) });
}
