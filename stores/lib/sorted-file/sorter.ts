import { randomUUID } from 'node:crypto';
import { open, rm } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { BlockReader, BlockWriter } from './blocks.js';
import type { Bytes, Frame, Item } from './layout.js';
import { mergeSorted } from './merge.js';

/** Bounds both the memory held and the time of one sort, which cannot pause. */
const HELD_BYTES = 8 * 2 ** 20;
const ITEM_OVERHEAD = 400;
const NO_FRAME: Frame = { head: '', separator: '', tail: '', empty: '' };

/** A file that has no name, so it goes when it is closed or the process dies. */
export async function openScratchFile(scratch: string): Promise<FileHandle> {
  const path = join(scratch, randomUUID());
  const handle = await open(path, 'wx+', 0o600);
  await rm(path);
  return handle;
}

function encodeItem({ path, timestamp, text }: Item): Bytes {
  return `${path.length} ${text.length} ${timestamp}\n${path}${text}`;
}

function* decodeItems(block: Bytes): Generator<Item> {
  for (let at = 0; at < block.length;) {
    const start = block.indexOf('\n', at) + 1;
    const [pathLength, textLength, timestamp] = block.slice(at, start - 1).split(' ');
    const middle = start + Number(pathLength);
    at = middle + Number(textLength);
    const path = block.slice(start, middle);
    yield { path, timestamp: Number(timestamp), text: block.slice(middle, at) };
  }
}

/** Keeps the latest item of each path, in memory up to a bound and then in sorted runs on disk. */
export class Sorter {
  #held = new Map<Bytes, Item>();
  #heldBytes = 0;
  #runs: BlockReader[] = [];
  #handle: FileHandle | undefined;

  constructor(private readonly scratch: string) {}

  get isEmpty(): boolean {
    return this.#held.size === 0 && this.#runs.length === 0;
  }

  /** True means that it is time to `spill()`. */
  add(item: Item): boolean {
    this.#held.set(item.path, item);
    this.#heldBytes += item.path.length + item.text.length + ITEM_OVERHEAD;
    return this.#heldBytes > HELD_BYTES;
  }

  async spill(): Promise<void> {
    this.#handle ??= await openScratchFile(this.scratch);
    const writer = new BlockWriter(this.#handle, NO_FRAME, this.#runs.at(-1)?.blocks.at(-1)?.end);
    for (const item of this.#sortHeld()) {
      if (writer.add(item.path, encodeItem(item))) await writer.flush();
    }
    this.#runs.push(new BlockReader(this.#handle, await writer.end(), decodeItems));
    this.#dropHeld();
  }

  find(path: Bytes): Item | undefined {
    let item = this.#held.get(path);
    for (let run = this.#runs.length - 1; !item && run >= 0; run--) {
      item = this.#runs[run]?.find(path);
    }
    return item;
  }

  sorted(): Generator<Item> {
    return mergeSorted([...this.#runs, this.#sortHeld()]);
  }

  async clear(): Promise<void> {
    const handle = this.#handle;
    this.#dropHeld();
    this.#runs = [];
    this.#handle = undefined;
    await handle?.close();
  }

  #sortHeld(): Item[] {
    return [...this.#held.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  #dropHeld(): void {
    this.#held = new Map();
    this.#heldBytes = 0;
  }
}
