import { fstatSync } from 'node:fs';
import { readInto } from '../../../src/fs/small-file.js';
import type { Bytes } from './bytes.js';

/** The bytes of an open file, such as a draft. */
export function bytesOfDescriptor(fd: number): Bytes {
  return {
    size: fstatSync(fd).size,
    read: (offset, length) => readInto(fd, Buffer.allocUnsafe(length), offset),
  };
}
