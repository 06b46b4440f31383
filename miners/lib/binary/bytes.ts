/** Reading binary formats by range. */
import { MetamineError } from '../../../src/model/errors.js';
import type { MinedFile } from '../../../src/model/miner.js';
import { decodeUtf8OrLegacy } from '../../../src/text/decode.js';

/** A file, a part of one or a decoded block. A read is shorter where it ends. */
export type Bytes = Pick<MinedFile, 'size' | 'read'>;

/** Under 4 KB, so that it comes from the buffer pool. */
const READ_AHEAD = 4000;

export function refuse(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
}

export function inMemory(buffer: Buffer): Bytes {
  return { size: buffer.length, read: (at, length) => buffer.subarray(at, at + length) };
}

export function partOf(whole: Bytes, start: number, length: number): Bytes {
  const size = Math.max(0, Math.min(length, whole.size - start));
  return {
    size,
    read: (at, count) => whole.read(start + at, Math.max(0, Math.min(count, size - at))),
  };
}

/** Serves small neighbouring reads beyond the head with one system call. */
export function buffered(file: MinedFile, mostReads = Infinity): Bytes {
  const { head, size } = file;
  let window = head;
  let start = 0;
  let reads = 0;
  function read(at: number, length: number): Buffer {
    if (++reads > mostReads) {
      throw new MetamineError('LIMIT', `refused: its headers take over ${mostReads} reads`);
    }
    const end = Math.min(at + Math.max(0, length), size);
    if (at >= 0 && (end <= head.length || at >= size)) return head.subarray(at, end);
    if (at < start || end > start + window.length) {
      window = file.read(at, Math.max(length, READ_AHEAD));
      start = at;
    }
    return window.subarray(at - start, end - start);
  }
  return { size, read };
}

/** Reads a whole range, or throws that `what` is cut short. */
export function exactly(bytes: Bytes, at: number, length: number, what: string): Buffer {
  if (at + length > bytes.size) refuse(`truncated or damaged: ${what} is cut short`);
  return bytes.read(at, length);
}

export function expectSignature(bytes: Bytes, signature: RegExp, format: string): void {
  if (signature.test(latin1(bytes.read(0, 16), 0, 16))) return;
  refuse(`not a ${format} file: its signature is missing`);
}

/** By default the four letters that name a chunk, a box or a frame. */
export function latin1(bytes: Buffer, at = 0, length = 4): string {
  return bytes.toString('latin1', at, at + length);
}

export function uint64BE(bytes: Buffer, at: number): number {
  return bytes.readUInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4);
}

export function uint64LE(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at + 4) * 2 ** 32 + bytes.readUInt32LE(at);
}

export function untilNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** Text of no declared encoding, up to its first NUL. */
export function terminatedText(bytes: Buffer): string {
  return decodeUtf8OrLegacy(untilNul(bytes));
}

export function utf16BE(bytes: Buffer): string {
  return Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString('utf16le');
}
