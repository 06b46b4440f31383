/**
 * The secondary index: for each term, the ids of its records. Ids are cut into blocks and the block
 * leads the key, so a scan writes only near the end of the tree however large that has grown.
 */
import type { Table } from './lmdb-file.js';

export const BLOCK_SIZE = 8192;

/** A set of ids within a block is a list of 16-bit offsets, or from this length on a bitmap. */
const BITMAP_BYTES = BLOCK_SIZE / 8;

function keyOf(block: number, term: string): Buffer {
  const key = Buffer.from(`....${term}`);
  key.writeUInt32BE(block);
  return key;
}

function offsetsOf(value: Buffer): number[] {
  const offsets: number[] = [];
  if (value.length < BITMAP_BYTES) {
    for (let at = 0; at < value.length; at += 2) offsets.push(value.readUInt16LE(at));
  } else {
    for (let offset = 0; offset < BLOCK_SIZE; offset++) {
      if ((value[offset >> 3] ?? 0) & (1 << (offset & 7))) offsets.push(offset);
    }
  }
  return offsets;
}

function valueOf(offsets: readonly number[]): Buffer {
  const isList = offsets.length * 2 < BITMAP_BYTES;
  const value = isList ? Buffer.allocUnsafe(offsets.length * 2) : Buffer.alloc(BITMAP_BYTES);
  offsets.forEach((offset, at) => {
    if (isList) value.writeUInt16LE(offset, at * 2);
    else value[offset >> 3] = (value[offset >> 3] ?? 0) | (1 << (offset & 7));
  });
  return value;
}

/** The changes of one transaction, gathered so that each term of a block is written once. */
export class PostingChanges {
  /** By block and term: an offset to add, or the complement of one to remove, in order. */
  readonly #blocks = new Map<number, Map<string, number[]>>();

  /** Moves `id` from the terms `before` to the terms `after`, both as `termsOf` gives them. */
  replace(id: number, before: string, after: string): void {
    if (before === after) return;
    const block = Math.floor(id / BLOCK_SIZE);
    const terms = this.#blocks.get(block) ?? new Map<string, number[]>();
    this.#blocks.set(block, terms);
    const note = (term: string, change: number): void => {
      const changes = terms.get(term);
      if (changes) changes.push(change);
      else terms.set(term, [change]);
    };
    const leaving = before ? new Set(before.split('\0')) : undefined;
    for (const term of after ? after.split('\0') : []) {
      if (!leaving?.delete(term)) note(term, id % BLOCK_SIZE);
    }
    for (const term of leaving ?? []) note(term, ~(id % BLOCK_SIZE));
  }

  write(table: Table): void {
    for (const [block, terms] of this.#blocks) {
      for (const [term, changes] of terms) {
        const key = keyOf(block, term);
        const stored = table.getBinaryFast(key);
        const offsets = new Set(stored && offsetsOf(stored));
        for (const change of changes) {
          if (change < 0) offsets.delete(~change);
          else offsets.add(change);
        }
        if (offsets.size > 0) table.putSync(key, valueOf([...offsets]));
        else table.removeSync(key);
      }
    }
  }
}

/** Each term that starts with `prefix`, without it, and the ids that have it: a block at a time. */
export function* postingsOf(table: Table, prefix: string): Generator<[string, number[]]> {
  for (let next = 0; ;) {
    const [first] = table.getKeys({ start: keyOf(next, ''), limit: 1 });
    if (!first) return;
    const block = first.readUInt32BE();
    const start = keyOf(block, prefix);
    for (const { key, value } of table.getRange({
      start,
      end: Buffer.concat([start, Buffer.of(0xff)]),
    })) {
      yield [
        key.toString('utf8', start.length),
        offsetsOf(value).map((at) => block * BLOCK_SIZE + at),
      ];
    }
    next = block + 1;
  }
}
