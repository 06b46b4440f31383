/**
 * A column holds one thing about each record in memory, by id. The index has it by term, and where
 * nearly each record has a term of its own, as for dates, a pass over those is too slow to repeat.
 */
import type { Database } from '../tables/database.js';
import { BLOCK_SIZE } from '../terms/bits.js';
import { BITMAP_BYTES, keyOf, rangeOf } from '../terms/postings.js';

/** Record ids in ascending order. */
export type Ids = Uint32Array;

/** Up to this many records of a block are read, rather than all of the block's terms. */
const FEW_TO_READ = 64;

/** Cuts ids into those of each block. */
export function* runsOf(ids: Ids): Generator<[block: number, ids: Ids]> {
  for (let start = 0; start < ids.length;) {
    const block = Math.floor((ids[start] ?? 0) / BLOCK_SIZE);
    let [end, high] = [start, Math.min(ids.length, start + BLOCK_SIZE)];
    while (end < high) {
      const middle = (end + high) >> 1;
      if ((ids[middle] ?? 0) < (block + 1) * BLOCK_SIZE) end = middle + 1;
      else high = middle;
    }
    yield [block, ids.subarray(start, end)];
    start = end;
  }
}

/** The place of an id within its block. */
export const offsetOf = (id: number): number => id & (BLOCK_SIZE - 1);

/** For each term under `prefix`, calls `read` with the rest of it, and `add` for each of its records. */
export function scanTerms<Item>(
  db: Database,
  block: number,
  prefix: string,
  read: (rest: string) => Item | undefined,
  add: (offset: number, item: Item) => void,
): void {
  const scanner = db.postingScanner();
  const { start, end } = rangeOf(block, { prefix });
  const skipped = keyOf(block, prefix).length;
  for (const { value } of scanner.between(start, end)) {
    const item = read(scanner.keyAfter(skipped));
    if (item === undefined) continue;
    if (value.length < BITMAP_BYTES) {
      for (let at = 0; at < value.length; at += 2)
        add((value[at] ?? 0) | ((value[at + 1] ?? 0) << 8), item);
    } else {
      for (let at = 0; at < BLOCK_SIZE; at++)
        if ((value[at >> 3] ?? 0) & (1 << (at & 7))) add(at, item);
    }
  }
}

interface Block<Cells> {
  cells: Cells;
  /** 1 for each cell that is filled and current. */
  known: Uint8Array;
  unknown: number;
}

/** `filter` on a typed array takes ten times as long. */
function unknownAmong(ids: Ids, known: Uint8Array): number[] {
  const unknown: number[] = [];
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    if (known[offsetOf(id)] === 0) unknown.push(id);
  }
  return unknown;
}

/** Fills its cells only when they are asked for, each block from its terms or from single records. */
export abstract class Column<Cells> {
  /** How many filled cells went out of date. What they held may still take memory. */
  forgotten = 0;
  readonly #blocks = new Map<number, Block<Cells>>();

  protected abstract emptyCells(): Cells;

  /** The cells of a whole block, and the ids of the records that its terms do not tell enough of. */
  protected abstract readTerms(
    db: Database,
    block: number,
  ): { cells: Cells; unclear: number[] } | undefined;

  protected abstract readRecord(db: Database, id: number, cells: Cells): void;

  /** For a record that is new or has changed. */
  forget(id: number): void {
    const block = this.#blocks.get(Math.floor(id / BLOCK_SIZE));
    if (!block?.known[offsetOf(id)]) return;
    block.known[offsetOf(id)] = 0;
    block.unknown++;
    this.forgotten++;
  }

  /** The cells of a block. At least those of `ids` are filled. */
  protected cellsOf(db: Database, number: number, ids: Ids): Cells {
    let block = this.#blocks.get(number);
    if (block?.unknown === 0) return block.cells;
    let missing = block ? unknownAmong(ids, block.known) : ids;
    const whole = missing.length > FEW_TO_READ && this.readTerms(db, number);
    if (whole) {
      const all = new Uint8Array(BLOCK_SIZE).fill(1);
      for (const id of whole.unclear) all[offsetOf(id)] = 0;
      block = { cells: whole.cells, known: all, unknown: whole.unclear.length };
      missing = unknownAmong(ids, all);
    }
    block ??= { cells: this.emptyCells(), known: new Uint8Array(BLOCK_SIZE), unknown: BLOCK_SIZE };
    this.#blocks.set(number, block);
    for (const id of missing) {
      this.readRecord(db, id, block.cells);
      block.known[offsetOf(id)] = 1;
      block.unknown--;
    }
    return block.cells;
  }
}
