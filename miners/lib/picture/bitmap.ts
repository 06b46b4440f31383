/** Windows bitmaps, which sharp does not read: in BMP files, icons and metafiles. */
import type { Preview } from '../../../src/model/miner.js';

const [PLAIN, WITH_MASKS] = [0, 3];
const DEPTHS = [1, 4, 8, 16, 24, 32];
const INFO_HEADER = 40;
const MOST_PIXELS = 64_000_000;

export interface BitmapPlace {
  /** Where the rows start, counted from the header. By default they follow the palette. */
  rowsAt?: number;
  /** An icon states twice its height, as a mask of transparency follows the rows. */
  isIcon?: boolean;
}

const strideOf = (width: number, depth: number): number => Math.ceil((width * depth) / 32) * 4;

/** Gives a function that takes one channel out of a pixel, as 0 to 255. */
function channel(mask: number): (pixel: number) => number {
  const lowest = (mask & -mask) >>> 0;
  return mask ? (pixel) => (((pixel & mask) >>> 0) / lowest) * (255 / (mask / lowest)) : () => 255;
}

function masksOf(dib: Buffer, depth: number, isIcon: boolean): number[] {
  if (dib.readUInt32LE(16) === WITH_MASKS) {
    const alpha = dib.readUInt32LE(0) >= 56 ? dib.readUInt32LE(52) : 0;
    return [...[40, 44, 48].map((at) => dib.readUInt32LE(at)), alpha];
  }
  if (depth === 16) return [0x7c00, 0x3e0, 0x1f, 0];
  return [0xff0000, 0xff00, 0xff, isIcon && depth === 32 ? 0xff000000 : 0];
}

/** Takes a bitmap from its info header on. Undefined if it is compressed or cut short. */
export function decodeBitmap(dib: Buffer, place: BitmapPlace = {}): Preview | undefined {
  if (dib.length < INFO_HEADER || dib.readUInt32LE(0) < INFO_HEADER) return undefined;
  const { isIcon = false } = place;
  const [headerSize, width, stated] = [dib.readUInt32LE(0), dib.readInt32LE(4), dib.readInt32LE(8)];
  const [depth, compression] = [dib.readUInt16LE(14), dib.readUInt32LE(16)];
  const height = Math.abs(stated) >> Number(isIcon);
  if (!DEPTHS.includes(depth) || ![PLAIN, WITH_MASKS].includes(compression)) return undefined;
  if (width < 1 || height < 1 || width * height > MOST_PIXELS) return undefined;
  const palette = headerSize + (compression === WITH_MASKS && headerSize === INFO_HEADER ? 12 : 0);
  const colours = dib.readUInt32LE(32) || (depth <= 8 ? 2 ** depth : 0);
  const { rowsAt = palette + colours * 4 } = place;
  const stride = strideOf(width, depth);
  const maskAt = rowsAt + stride * height;
  if (maskAt > dib.length) return undefined;

  const bitsAt = (row: number, bit: number, count: number): number =>
    ((dib[row + (bit >> 3)] ?? 0) >> (8 - count - (bit & 7))) & (2 ** count - 1);
  const channels = masksOf(dib, depth, isIcon).map(channel);
  const image = Buffer.allocUnsafe(width * height * 4);
  for (let y = 0, to = 0; y < height; y++) {
    // A negative height says that the top row comes first.
    const line = stated < 0 ? y : height - 1 - y;
    const row = rowsAt + line * stride;
    for (let x = 0; x < width; x++) {
      const pixel =
        depth <= 8
          ? dib.readUIntLE(palette + bitsAt(row, x * depth, depth) * 4, 3)
          : dib.readUIntLE(row + (x * depth) / 8, depth / 8);
      for (const take of channels) image[to++] = take(pixel);
      if (isIcon && depth < 32 && bitsAt(maskAt + line * strideOf(width, 1), x, 1))
        image[to - 1] = 0;
    }
  }
  return { image, pixels: { width, height } };
}

/** The bitmap that makes up most of a metafile or of clipboard data. A drawing gives nothing. */
export function bitmapWithin(bytes: Buffer): Preview | undefined {
  const header = Buffer.of(INFO_HEADER, 0, 0, 0);
  for (let at = bytes.indexOf(header); at >= 0; at = bytes.indexOf(header, at + 1)) {
    const dib = bytes.subarray(at);
    if (dib.length < INFO_HEADER || dib.readUInt16LE(12) !== 1) continue;
    const size = strideOf(dib.readInt32LE(4), dib.readUInt16LE(14)) * Math.abs(dib.readInt32LE(8));
    const bitmap = size > bytes.length / 2 ? decodeBitmap(dib) : undefined;
    if (bitmap) return bitmap;
  }
  return undefined;
}
