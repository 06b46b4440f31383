import { exactly, expectSignature, latin1, refuse } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings, Size } from './findings.js';
import { addExif } from './tiff.js';

const BITS_14 = 0x3fff;

/** The size in the extended header, in a lossy frame and in a lossless one. */
const SIZES: Readonly<Record<string, (content: Buffer) => Size>> = {
  VP8X: (content) => ({
    width: content.readUIntLE(4, 3) + 1,
    height: content.readUIntLE(7, 3) + 1,
  }),
  'VP8 ': (content) => ({
    width: content.readUInt16LE(6) & BITS_14,
    height: content.readUInt16LE(8) & BITS_14,
  }),
  VP8L: (content) => ({
    width: (content.readUInt32LE(1) & BITS_14) + 1,
    height: ((content.readUInt32LE(1) >> 14) & BITS_14) + 1,
  }),
};

export function walkWebp(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^RIFF....WEBP/s, 'WebP');
  const end = 8 + bytes.read(4, 4).readUInt32LE(0);
  for (let at = 12; at + 8 <= end;) {
    const header = exactly(bytes, at, 8, 'the file');
    const type = latin1(header);
    const length = header.readUInt32LE(4);
    if (type.startsWith('\0')) refuse(`damaged: no chunk starts at byte ${at}`);
    found.size ??= SIZES[type]?.(bytes.read(at + 8, 10));
    if (at + 8 + length > bytes.size) refuse('truncated or damaged: the file is cut short');
    if (type === 'EXIF' || type.startsWith('XMP')) {
      found.spend(length);
      const block = bytes.read(at + 8, length);
      if (type === 'EXIF') addExif(block, found);
      else found.xmp.push(block);
    }
    at += 8 + length + (length % 2);
  }
}
