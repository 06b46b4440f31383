/** A digest of the audio of MP3, FLAC and Ogg files, without their tags. ExifTool makes that of MP4. */
import { createHash } from 'node:crypto';
import type { Hash } from 'node:crypto';
import type { Limits } from '../../src/model/limits.js';
import { latin1 } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { Findings } from './findings.js';
import { id3Length } from './tags/id3v2.js';
import { readTrailer } from './tags/trailer.js';

const STEP = 2 ** 20;
const OGG_HEADER = 27;
/** Padding, the Vorbis comment and pictures. */
const FLAC_TAG_BLOCKS = [1, 4, 6];

function addRange(hash: Hash, file: Bytes, start: number, end: number): void {
  for (let at = start; at < end; at += STEP) hash.update(file.read(at, Math.min(STEP, end - at)));
}

/** Gives the offset of the first frame. */
function addFlacBlocks(hash: Hash, file: Bytes, start: number): number {
  let at = start + 4;
  for (let isLast = false; !isLast && at + 4 <= file.size;) {
    const header = file.read(at, 4);
    const end = at + 4 + header.readUIntBE(1, 3);
    isLast = header.readUInt8(0) >= 0x80;
    if (!FLAC_TAG_BLOCKS.includes(header.readUInt8(0) & 0x7f)) addRange(hash, file, at + 4, end);
    at = end;
  }
  return at;
}

/** Takes every packet but the second of each stream, its comment, and any gap in the page numbers. */
function addOggPages(hash: Hash, file: Bytes): number {
  const streams = new Map<number, { packets: number; page: number }>();
  let at = 0;
  for (let header; latin1((header = file.read(at, OGG_HEADER + 255))) === 'OggS';) {
    if (header.length < OGG_HEADER) break;
    const [serial, page] = [header.readUInt32LE(14), header.readUInt32LE(18)];
    const stream = streams.get(serial) ?? { packets: 0, page };
    if (page !== stream.page) hash.update('gap');
    streams.set(serial, Object.assign(stream, { page: page + 1 }));
    if (header.readBigInt64LE(6) > 0n) hash.update(header.subarray(6, 14));
    const sizes = header.subarray(OGG_HEADER, OGG_HEADER + header.readUInt8(26));
    const length = sizes.reduce((sum, size) => sum + size, 0);
    let body = file.read(at + OGG_HEADER + sizes.length, length);
    at += OGG_HEADER + sizes.length + length;
    for (const size of sizes) {
      if (stream.packets !== 1) hash.update(body.subarray(0, size)).update(Uint8Array.of(size));
      body = body.subarray(size);
      if (size < 255) stream.packets++;
    }
  }
  return at;
}

export function audioDigest(file: Bytes, limits: Limits): string {
  if (latin1(file.read(4, 4)) === 'ftyp') return '';
  const hash = createHash('sha256');
  let start = 0;
  for (let length; (length = id3Length(file.read(start, 10)));) start += length;
  const magic = latin1(file.read(start, 4));
  if (magic === 'fLaC') start = addFlacBlocks(hash, file, start);
  else if (magic === 'OggS' && start === 0) start = addOggPages(hash, file);
  addRange(hash, file, start, readTrailer(file, new Findings({ limits })));
  return hash.digest('hex');
}
