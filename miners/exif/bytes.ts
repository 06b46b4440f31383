import { MetamineError } from '../../src/model/errors.js';
import type { MinedFile } from '../../src/model/miner.js';

/** A file or a part of one. A read is shorter where it ends. */
export type Bytes = Pick<MinedFile, 'size' | 'read'>;

const WINDOW = 4000;

export function refuse(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
}

export function bytesOf(buffer: Buffer): Bytes {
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
export function buffered(file: MinedFile): Bytes {
  const { head, size } = file;
  let window = head;
  let start = 0;
  function read(at: number, length: number): Buffer {
    if (at + length <= head.length || at >= size) return head.subarray(at, at + length);
    if (at < start || at + length > start + window.length) {
      window = file.read(at, Math.max(length, WINDOW));
      start = at;
    }
    return window.subarray(at - start, at - start + length);
  }
  return { size, read };
}

/** Reads a whole range, or throws that `what` is cut short. */
export function exactly(bytes: Bytes, at: number, length: number, what: string): Buffer {
  if (at + length > bytes.size) refuse(`truncated or damaged: ${what} is cut short`);
  return bytes.read(at, length);
}

export function expectSignature(bytes: Bytes, signature: RegExp, format: string): void {
  if (signature.test(bytes.read(0, 16).toString('latin1'))) return;
  refuse(`not a ${format} file: its signature is missing`);
}

export function untilNul(buffer: Buffer): Buffer {
  const end = buffer.indexOf(0);
  return end < 0 ? buffer : buffer.subarray(0, end);
}
