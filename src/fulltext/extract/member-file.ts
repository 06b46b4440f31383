import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HEAD_SIZE } from '../../../miners/lib/binary/chunks.js';
import { extensionOf } from '../../fs/paths.js';
import { readInto } from '../../fs/small-file.js';
import { detectMime } from '../../mine/mime/detect.js';
import { readableLength } from '../../mine/source-file.js';
import type { Limits } from '../../model/limits.js';
import type { MinedFile } from '../../model/miner.js';

const MOST_IN_MEMORY = 16 * 2 ** 20;

/** A file that has no name once it is open, so that not even a crash leaves its content behind. */
function openAnonymous(folder: string): number {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const path = join(folder, `metamine-${randomUUID()}`);
  const fd = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return fd;
}

/** A member of an archive as miners see it: in memory while it is small, else in the scratch folder. */
export class MemberFile implements MinedFile {
  readonly path: string;
  readonly name: string;
  readonly extension: string;
  readonly head: Buffer;
  readonly companions = [];
  size = 0;
  readonly #limits: Limits;
  readonly #scratch: string;
  #chunks: Buffer[] = [];
  #fd: number | undefined;
  #mime: string | undefined;

  /** Nothing can be opened at its `path`, which lies below the file that holds it. */
  constructor(container: string, name: string, head: Buffer, limits: Limits, scratch: string) {
    this.name = name.slice(name.lastIndexOf('/') + 1).replace(/^\.{0,2}$/, 'unnamed');
    this.path = `${container}/${this.name}`;
    this.extension = extensionOf(this.name);
    this.head = head;
    this.#limits = limits;
    this.#scratch = scratch;
  }

  append(chunk: Buffer): void {
    this.size += chunk.length;
    this.#mime = undefined;
    if (this.#fd === undefined && this.size <= MOST_IN_MEMORY) this.#chunks.push(chunk);
    else writeFileSync(this.fd, chunk);
  }

  get fd(): number {
    if (this.#fd === undefined) {
      this.#fd = openAnonymous(this.#scratch);
      for (const chunk of this.#chunks.splice(0)) writeFileSync(this.#fd, chunk);
    }
    return this.#fd;
  }

  get mime(): string {
    return (this.#mime ??= detectMime(this));
  }

  read(offset: number, wanted: number): Buffer {
    const length = readableLength(this.size, offset, wanted, this.#limits);
    if (offset + length <= HEAD_SIZE) return this.head.subarray(offset, offset + length);
    if (this.#fd !== undefined) return readInto(this.#fd, Buffer.allocUnsafe(length), offset);
    if (this.#chunks.length > 1) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0]?.subarray(offset, offset + length) ?? Buffer.alloc(0);
  }

  close(): void {
    if (this.#fd !== undefined) closeSync(this.#fd);
    this.#fd = undefined;
  }
}
