/**
 * Spells a file's old content as parts of the new, and the bytes that the new lacks. Neither file
 * is held in memory. A delta is a row of pieces: a kind (1 byte), a length and an offset in the new
 * content (6 bytes each, big-endian), and after a literal piece its bytes.
 */
import type { FileHandle } from 'node:fs/promises';
import { MetamineError } from '../model/errors.js';
import type { Span } from './format.js';

const [LITERAL, COPY] = [0, 1];
const HEAD = 13;
const CHUNK = 2 ** 20;

/** The shortest run that is looked for. */
const WINDOW = 32;
const MULTIPLIER = 0x01000193;
const LEAVING = Array<number>(WINDOW)
  .fill(MULTIPLIER)
  .reduce((a, b) => Math.imul(a, b));
const MOST_BLOCKS = 2 ** 18;

/** Reads through one buffer. What it gives is valid until the next call. */
class Reader {
  readonly #file: FileHandle;
  readonly #space: Buffer;
  #start = 0;
  #filled = 0;
  readonly size: number;

  private constructor(file: FileHandle, size: number) {
    this.#file = file;
    this.size = size;
    this.#space = Buffer.allocUnsafe(Math.min(size, CHUNK));
  }

  static async of(file: FileHandle): Promise<Reader> {
    return new Reader(file, (await file.stat()).size);
  }

  /** The bytes from `at` on: at least `least` of them, unless the file ends before. */
  async from(at: number, least = 1): Promise<Buffer> {
    if (at < this.#start || Math.min(at + least, this.size) > this.#start + this.#filled) {
      this.#filled = (await this.#file.read(this.#space, 0, this.#space.length, at)).bytesRead;
      this.#start = at;
      if (at + this.#filled < Math.min(at + least, this.size))
        throw new MetamineError('CONFLICT', 'it became shorter while it was read');
    }
    return this.#space.subarray(at - this.#start, this.#filled);
  }

  async *range(start: number, end: number): AsyncGenerator<Buffer> {
    if (end > this.size) throw new MetamineError('BAD_INPUT', 'the journal is damaged');
    for (let at = start; at < end;) {
      const part = (await this.from(at)).subarray(0, end - at);
      at += part.length;
      yield part;
    }
  }
}

function hashAt(bytes: Buffer, at: number): number {
  let hash = 0;
  for (let end = at + WINDOW; at < end; at++)
    hash = (Math.imul(hash, MULTIPLIER) + (bytes[at] ?? 0)) | 0;
  return hash;
}

/** Where evenly spaced windows of a file start, by their hash. */
async function blocksOf(file: Reader): Promise<Map<number, number>> {
  const blocks = new Map<number, number>();
  const step = Math.max(4 * WINDOW, Math.ceil(file.size / MOST_BLOCKS));
  for (let at = 0; at + WINDOW <= file.size;) {
    const bytes = await file.from(at, WINDOW);
    for (const start = at; at - start + WINDOW <= bytes.length; at += step) {
      const hash = hashAt(bytes, at - start);
      if (!blocks.has(hash)) blocks.set(hash, at);
    }
  }
  return blocks;
}

async function commonLength(a: Reader, atA: number, b: Reader, atB: number): Promise<number> {
  for (let length = 0; ;) {
    const [first, second] = [await a.from(atA + length), await b.from(atB + length)];
    const most = Math.min(first.length, second.length);
    if (most === 0) return length;
    if (first.compare(second, 0, most, 0, most) !== 0) {
      let same = 0;
      while (first[same] === second[same]) same++;
      return length + same;
    }
    length += most;
  }
}

/** The first window from `start` on whose hash is that of a block. */
async function nextBlock(
  old: Reader,
  start: number,
  blocks: Map<number, number>,
): Promise<{ at: number; source: number } | undefined> {
  while (start + WINDOW <= old.size) {
    const bytes = await old.from(start, WINDOW);
    for (let at = 0, hash = hashAt(bytes, 0); at + WINDOW <= bytes.length; at++) {
      const source = blocks.get(hash);
      if (source !== undefined) return { at: start + at, source };
      const [entering, leaving] = [bytes[at + WINDOW] ?? 0, bytes[at] ?? 0];
      hash = (Math.imul(hash, MULTIPLIER) + entering - Math.imul(leaving, LEAVING)) | 0;
    }
    start += bytes.length - WINDOW + 1;
  }
  return undefined;
}

function headOf(kind: number, length: number, offset = 0): Buffer {
  const head = Buffer.alloc(HEAD, kind);
  head.writeUIntBE(length, 1, 6);
  head.writeUIntBE(offset, 7, 6);
  return head;
}

/** Each buffer must be used up before the next is asked for. */
export async function* deltaOf(oldFile: FileHandle, newFile: FileHandle): AsyncGenerator<Buffer> {
  const [old, fresh] = [await Reader.of(oldFile), await Reader.of(newFile)];
  const blocks = await blocksOf(fresh);
  let done = 0;
  async function* literalUpTo(end: number): AsyncGenerator<Buffer> {
    if (end === done) return;
    yield headOf(LITERAL, end - done);
    yield* old.range(done, end);
  }
  for (let from = 0, match; (match = await nextBlock(old, from, blocks));) {
    const length = await commonLength(old, match.at, fresh, match.source);
    from = match.at + Math.max(length, 1);
    if (length < WINDOW) continue;
    yield* literalUpTo(match.at);
    yield headOf(COPY, length, match.source);
    done = from;
  }
  yield* literalUpTo(old.size);
}

/** The old content, from the delta that lies at `span` of a file. Buffers are reused as above. */
export async function* applyDelta(
  deltaFile: FileHandle,
  [start, end]: Span,
  newFile: FileHandle,
): AsyncGenerator<Buffer> {
  const [delta, fresh] = [await Reader.of(deltaFile), await Reader.of(newFile)];
  for (let at = start; at < end;) {
    const head = await delta.from(at, HEAD);
    if (head.length < HEAD) throw new MetamineError('BAD_INPUT', 'the journal is damaged');
    const [kind, length, offset] = [head[0], head.readUIntBE(1, 6), head.readUIntBE(7, 6)];
    at += HEAD;
    yield* kind === COPY ? fresh.range(offset, offset + length) : delta.range(at, (at += length));
  }
}
