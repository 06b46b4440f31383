import { closeSync, fstatSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { extensionOf, nameOf } from '../fs/paths.js';
import { openRegular, readInto } from '../fs/small-file.js';
import { codeOf, MetamineError } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import type { Companion, MinedFile } from '../model/miner.js';
import { detectMime } from './mime/detect.js';

const HEAD_SIZE = 65_536;

/** How much of a range a file of `size` bytes has. Throws if it may not be read. */
export function readableLength(
  size: number,
  offset: number,
  length: number,
  limits: Limits,
): number {
  if (!Number.isSafeInteger(offset) || offset < 0 || !Number.isInteger(length) || length < 0) {
    throw new MetamineError('BAD_INPUT', `damaged file: it names ${length} bytes at ${offset}`);
  }
  const available = Math.max(0, Math.min(length, size - offset));
  if (available > limits.block) {
    const message = `a block of ${available} bytes is over the limit of ${limits.block}`;
    throw new MetamineError('LIMIT', `${message} (limits.block)`);
  }
  return available;
}

/** The handle that miners read through. Nothing is opened or read until one asks. */
export class SourceFile implements MinedFile {
  readonly path: string;
  readonly name: string;
  readonly extension: string;
  readonly size: number;
  companions: readonly Companion[] = [];
  /** The file's status when it was opened. */
  opened: Stats | undefined;
  readonly #limits: Limits;
  #mime: string | undefined;
  #fd: number | undefined;
  #head: Buffer | undefined;

  constructor(path: string, size: number, limits: Limits, knownMime?: string) {
    this.path = path;
    this.name = nameOf(path);
    this.extension = extensionOf(this.name);
    this.size = size;
    this.#limits = limits;
    this.#mime = knownMime;
  }

  get fd(): number {
    if (this.#fd === undefined) ({ fd: this.#fd, stats: this.opened } = openRegular(this.path));
    return this.#fd;
  }

  get head(): Buffer {
    return (this.#head ??= readInto(
      this.fd,
      Buffer.allocUnsafe(Math.min(this.size, HEAD_SIZE)),
      0,
    ));
  }

  get mime(): string {
    return (this.#mime ??= detectMime(this));
  }

  read(offset: number, length: number): Buffer {
    const available = readableLength(this.size, offset, length, this.#limits);
    if (offset + available <= HEAD_SIZE) return this.head.subarray(offset, offset + available);
    return readInto(this.fd, Buffer.allocUnsafe(available), offset);
  }

  #isOpenedFile({ dev, ino }: Stats): boolean {
    return dev === this.opened?.dev && ino === this.opened.ino;
  }

  close(): void {
    try {
      // A plugin may have closed it, and another thread have been given the same number since.
      if (this.#fd !== undefined && this.#isOpenedFile(fstatSync(this.#fd))) closeSync(this.#fd);
    } catch (error) {
      if (codeOf(error) !== 'EBADF') throw error;
    }
    this.#fd = this.#head = undefined;
  }
}
