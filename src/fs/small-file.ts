import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { MetamineError } from '../model/errors.js';
import { osPath } from './paths.js';

/** Without O_NONBLOCK, a FIFO put in a file's place would block the thread beyond any abort. */
const FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW | constants.O_NOCTTY;

/** Opens a regular file for reading. Anything else, a symbolic link included, throws. */
export function openRegular(path: string): { fd: number; stats: Stats } {
  const fd = openSync(osPath(path), FLAGS);
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile()) throw new MetamineError('BAD_INPUT', 'not a regular file');
    return { fd, stats };
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

/** Fills `buffer` from `offset` on, and returns the part that the file had. */
export function readInto(fd: number, buffer: Buffer, offset: number): Buffer {
  let filled = 0;
  while (filled < buffer.length) {
    const count = readSync(fd, buffer, filled, buffer.length - filled, offset + filled);
    if (count === 0) return buffer.subarray(0, filled);
    filled += count;
  }
  return buffer;
}

/** A regular file's whole content, refused unread if it is longer than `limit` bytes. */
export function readSmallFile(path: string, limit: number): Buffer {
  const { fd, stats } = openRegular(path);
  try {
    if (stats.size > limit) {
      throw new MetamineError('LIMIT', `${stats.size} bytes is over the limit of ${limit}`);
    }
    return readInto(fd, Buffer.allocUnsafe(stats.size), 0);
  } finally {
    closeSync(fd);
  }
}
