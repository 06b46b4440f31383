/** Sorted items on disk. Memory holds only the first path of each block of about 64 KB. */
import type { FileHandle } from 'node:fs/promises';
import { readInto } from '../../../src/fs/small-file.js';
import { MetamineError } from '../../../src/model/errors.js';
import type { Bytes, Frame, Item } from './layout.js';

const BLOCK_BYTES = 65_536;
const WRITE_BYTES = 2 ** 20;

export interface Block {
  readonly first: Bytes;
  readonly start: number;
  end: number;
}

/** Notes that the next items lie from `start` to `end`. */
export function extendBlocks(blocks: Block[], first: Bytes, start: number, end: number): void {
  const last = blocks.at(-1);
  if (last && end - last.start <= BLOCK_BYTES) last.end = end;
  // The path is copied, as a slice would keep alive the whole text that it was cut from.
  else blocks.push({ first: Buffer.from(first, 'latin1').toString('latin1'), start, end });
}

/** How many of the leading elements pass `test`, where all that pass come first. */
export function countLeading<T>(list: readonly T[], test: (element: T) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(list[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class BlockReader {
  constructor(
    readonly handle: FileHandle,
    readonly blocks: readonly Block[],
    readonly parse: (text: Bytes) => Iterable<Item>,
  ) {}

  bytesOf({ start, end }: Block): Buffer {
    const bytes = readInto(this.handle.fd, Buffer.allocUnsafe(end - start), start);
    if (bytes.length === end - start) return bytes;
    throw new MetamineError('CONFLICT', 'it was cut short by another program meanwhile');
  }

  itemsOf(block: Block): Iterable<Item> {
    return this.parse(this.bytesOf(block).toString('latin1'));
  }

  *[Symbol.iterator](): Generator<Item> {
    for (const block of this.blocks) yield* this.itemsOf(block);
  }

  find(path: Bytes): Item | undefined {
    const block = this.blocks[countLeading(this.blocks, ({ first }) => first <= path) - 1];
    for (const item of block ? this.itemsOf(block) : []) {
      if (item.path >= path) return item.path === path ? item : undefined;
    }
    return undefined;
  }
}

export class BlockWriter {
  readonly #blocks: Block[] = [];
  #space = Buffer.allocUnsafe(WRITE_BYTES + 2 * BLOCK_BYTES);
  #filled = 0;

  constructor(
    private readonly handle: FileHandle,
    private readonly frame: Frame,
    private position = 0,
  ) {}

  /** Adds one item, or a block of them. True means that it is time to `flush()`. */
  add(first: Bytes, text: Bytes | Buffer): boolean {
    this.#put(this.#blocks.length > 0 ? this.frame.separator : this.frame.head);
    const start = this.position + this.#filled;
    this.#put(text);
    extendBlocks(this.#blocks, first, start, start + text.length);
    return this.#filled >= WRITE_BYTES;
  }

  async flush(): Promise<void> {
    for (let done = 0; done < this.#filled;) {
      const left = this.#filled - done;
      done += (await this.handle.write(this.#space, done, left, this.position + done)).bytesWritten;
    }
    this.position += this.#filled;
    this.#filled = 0;
  }

  async end(): Promise<Block[]> {
    this.#put(this.#blocks.length > 0 ? this.frame.tail : this.frame.empty);
    await this.flush();
    return this.#blocks;
  }

  #put(text: Bytes | Buffer): void {
    const needed = this.#filled + text.length;
    if (needed > this.#space.length) this.#space = Buffer.concat([this.#space], needed);
    if (typeof text === 'string') this.#space.write(text, this.#filled, 'latin1');
    else text.copy(this.#space, this.#filled);
    this.#filled = needed;
  }
}
