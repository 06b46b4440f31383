/** JPEG XL (ISO 18181): a bare codestream, or boxes that hold it beside EXIF and XMP. */
import { brotliDecompressSync } from 'node:zlib';
import { codeOf, MetamineError } from '../../src/model/errors.js';
import { boxesOf } from '../lib/binary/bmff.js';
import { expectSignature, latin1, refuse } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings } from './findings.js';
import { addExif } from './tiff.js';

const CODESTREAM = '\xff\x0a';
/** The signature, the longest size header, and the orientation. */
const HEADER_SIZE = 12;
const SIDE_BITS = [9, 13, 18, 30];
// prettier-ignore
const RATIOS = [undefined, [1, 1], [12, 10], [4, 3], [3, 2], [16, 9], [5, 4], [2, 1]] as const;

function readHeader(header: Buffer, found: Findings): void {
  if (latin1(header, 0, 2) !== CODESTREAM) refuse('damaged: its picture has no signature');
  let position = 16;
  function bits(count: number): number {
    let value = 0;
    for (let bit = 0; bit < count; bit++, position++)
      value += ((header.readUInt8(position >> 3) >> (position & 7)) & 1) * 2 ** bit;
    return value;
  }
  const isInEighths = bits(1) === 1;
  const side = (): number => (isInEighths ? (bits(5) + 1) * 8 : bits(SIDE_BITS[bits(2)] ?? 0) + 1);
  const height = side();
  const ratio = RATIOS[bits(3)];
  found.size = { width: ratio ? Math.floor((height * ratio[0]) / ratio[1]) : side(), height };
  // Unless all is default, a flag announces the orientation, less one. EXIF's does not count here.
  found.isTurned = bits(1) === 0 && bits(1) === 1 && bits(3) >= 4;
}

function unpack(packed: Buffer, found: Findings): Buffer {
  try {
    return brotliDecompressSync(packed, { maxOutputLength: Math.max(1, found.allowance) });
  } catch (error) {
    if (codeOf(error) !== 'ERR_BUFFER_TOO_LARGE') refuse('damaged: a box cannot be unpacked');
    const message = `a box unpacks to over the limit of ${found.limits.block} bytes (limits.block)`;
    throw new MetamineError('LIMIT', message);
  }
}

export function walkJxl(bytes: Bytes, found: Findings): void {
  if (latin1(bytes.read(0, 2)) === CODESTREAM) {
    readHeader(bytes.read(0, HEADER_SIZE), found);
    return;
  }
  expectSignature(bytes, /^\0\0\0\fJXL /, 'JPEG XL');
  let header = Buffer.alloc(0);
  for (const { type, start, end } of boxesOf(bytes)) {
    if (!found.size && (type === 'jxlc' || type === 'jxlp')) {
      // A partial codestream starts with its number, and may end inside the size.
      const from = type === 'jxlp' ? start + 4 : start;
      header = Buffer.concat([header, bytes.read(from, Math.min(end - from, HEADER_SIZE))]);
      if (header.length >= HEADER_SIZE) readHeader(header, found);
    }
    // A `brob` box holds another, compressed.
    const kind = type === 'brob' ? latin1(bytes.read(start, 4)) : type;
    if (kind !== 'Exif' && kind !== 'xml ') continue;
    found.attempt(kind === 'Exif' ? 'EXIF' : 'XMP', () => {
      const stored = bytes.read(start, end - start);
      const block = type === 'brob' ? unpack(stored.subarray(4), found) : stored;
      found.spend(block.length);
      if (kind === 'Exif') addExif(block.subarray(4 + block.readUInt32BE(0)), found);
      else found.xmp.push(block);
    });
  }
  if (!found.size) readHeader(header, found);
}
