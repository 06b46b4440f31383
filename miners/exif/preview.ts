import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, Preview } from '../../src/model/miner.js';
import { exactly } from '../lib/binary/bytes.js';
import { wholeFile } from '../lib/binary/whole-file.js';
import { decodeBitmap } from '../lib/picture/bitmap.js';
import { containerOf } from './formats.js';
import { previewHeic } from './preview-heic.js';
import { previewPsd } from './preview-psd.js';
import { previewRaw } from './preview-raw.js';

const BMP_FILE_HEADER = 14;

function previewBmp(content: Buffer): Preview | undefined {
  const rowsAt = content.readUInt32LE(10) - BMP_FILE_HEADER;
  return decodeBitmap(content.subarray(BMP_FILE_HEADER), { rowsAt });
}

/** The largest entry, with the most colours. It is a bitmap or a PNG. */
function previewIcon(file: MinedFile): Preview | undefined {
  const count = exactly(file, 4, 2, 'the header').readUInt16LE(0);
  const table = exactly(file, 6, count * 16, 'the header');
  const [largest] = Array.from({ length: count }, (_, at) => ({
    side: table[at * 16] || 256,
    length: table.readUInt32LE(at * 16 + 8),
    start: table.readUInt32LE(at * 16 + 12),
  })).sort((a, b) => b.side - a.side || b.length - a.length);
  const image = largest && file.read(largest.start, largest.length);
  return image && (decodeBitmap(image, { isIcon: true }) ?? { image });
}

export function previewImage(file: MinedFile, size: number, limits: Limits): Preview | undefined {
  const container = containerOf(file);
  if (file.mime === 'image/tiff' || file.mime === 'image/avif')
    return { image: wholeFile(file, limits) };
  switch (container) {
    case 'jpeg':
    case 'png':
    case 'gif':
    case 'webp':
      return { image: wholeFile(file, limits) };
    case 'tiff':
    case 'cr3':
    case 'raf':
      return previewRaw(file, container, size, limits);
    case 'heif':
      return previewHeic(wholeFile(file, limits), size, limits);
    case 'bmp':
      return previewBmp(wholeFile(file, limits));
    case 'ico':
      return previewIcon(file);
    case 'psd':
      return previewPsd(file, size);
    default:
      return undefined;
  }
}
