/** Windows bitmaps and icons, which state only their size. */
import { exactly, expectSignature } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings } from './findings.js';

const OS2_HEADER_SIZE = 12;

export function walkBmp(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^BM/, 'BMP');
  const header = exactly(bytes, 14, 12, 'the header');
  // A negative height says that the top row comes first.
  found.size =
    header.readUInt32LE(0) === OS2_HEADER_SIZE
      ? { width: header.readUInt16LE(4), height: header.readUInt16LE(6) }
      : { width: Math.abs(header.readInt32LE(4)), height: Math.abs(header.readInt32LE(8)) };
}

/** An icon has several sizes; the largest counts. A byte of 0 stands for 256. */
export function walkIcon(bytes: Bytes, found: Findings): void {
  // eslint-disable-next-line no-control-regex -- a signature is bytes
  expectSignature(bytes, /^\0\0[\x01\x02]\0/, 'Windows icon');
  const count = exactly(bytes, 4, 2, 'the header').readUInt16LE(0);
  const entries = exactly(bytes, 6, count * 16, 'the header');
  for (let at = 0; at < entries.length; at += 16) {
    const size = { width: entries[at] || 256, height: entries[at + 1] || 256 };
    if (size.width > (found.size?.width ?? 0)) found.size = size;
  }
}
