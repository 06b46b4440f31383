import { MetamineError } from '../../src/model/errors.js';
import type { MinedFile } from '../../src/model/miner.js';
import { decodeUtf8OrLegacy } from '../../src/model/text.js';

/** Anything that is read by range: a file, a decoded tag, a packet that spans pages. */
export type Bytes = Pick<MinedFile, 'size' | 'read'>;

const READ_AHEAD = 4096;
const MAX_READS = 100_000;

/** Serves neighbouring small reads from one system call, and refuses endless runs of tiny parts. */
export function buffered(file: MinedFile): Bytes {
  let window = file.head;
  let start = 0;
  let reads = 0;
  return {
    size: file.size,
    read(offset, length) {
      if (++reads > MAX_READS) {
        throw new MetamineError('LIMIT', `refused: its headers take over ${MAX_READS} reads`);
      }
      if (offset < start || Math.min(offset + length, file.size) > start + window.length) {
        window = file.read(offset, Math.max(length, READ_AHEAD));
        start = offset;
      }
      return window.subarray(offset - start, offset - start + Math.max(0, length));
    },
  };
}

export function inMemory(buffer: Buffer): Bytes {
  return {
    size: buffer.length,
    read: (offset, length) => buffer.subarray(offset, offset + length),
  };
}

export function latin1(bytes: Buffer, offset = 0, length = 4): string {
  return bytes.toString('latin1', offset, offset + length);
}

export function uint64BE(bytes: Buffer, offset: number): number {
  return bytes.readUInt32BE(offset) * 2 ** 32 + bytes.readUInt32BE(offset + 4);
}

export function uint64LE(bytes: Buffer, offset: number): number {
  return bytes.readUInt32LE(offset + 4) * 2 ** 32 + bytes.readUInt32LE(offset);
}

/** Text of no declared encoding, up to its first NUL. */
export function terminatedText(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return decodeUtf8OrLegacy(end < 0 ? bytes : bytes.subarray(0, end));
}

export function utf16BE(bytes: Buffer): string {
  return Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString('utf16le');
}

/** A container's clock, which counts seconds in UTC. Unset clocks read 1970 or earlier. */
export function clockDate(unixSeconds: number): string | undefined {
  if (!(unixSeconds > 86_400 && unixSeconds < 2 ** 33)) return undefined;
  return `${new Date(unixSeconds * 1000).toISOString().slice(0, 19)}Z`;
}
