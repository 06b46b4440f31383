import type { Table } from '../lmdb/open-file.js';
import { BLOCK_SIZE, clearBit, noBits, offsetsIn, setBit } from './bits.js';
import { addPosting, BITMAP_BYTES, keyOf } from './postings.js';
import { hasWordLists, WordListChanges } from './word-lists.js';

const bits = noBits();

/** A list that starts with `kept` and goes on with `offsets`. */
function listOf(kept: Buffer | undefined, offsets: readonly number[]): Buffer {
  const length = kept?.length ?? 0;
  const list = Buffer.allocUnsafe(length + offsets.length * 2);
  // LMDB gives a larger buffer with its `length` overridden, which `copy` does not heed.
  if (kept) list.set(kept.subarray(0, length));
  offsets.forEach((offset, at) => list.writeUInt16LE(offset, length + at * 2));
  return list;
}

/** Lists are in ascending order, and a scan mostly adds to their end. */
function onlyExtends(stored: Buffer | undefined, changes: readonly number[]): boolean {
  if ((stored?.length ?? 0) + changes.length * 2 >= BITMAP_BYTES) return false;
  let last = stored ? stored.readUInt16LE(stored.length - 2) : -1;
  return changes.every((change) => last < (last = change));
}

function changed(stored: Buffer | undefined, changes: readonly number[]): Buffer {
  if (onlyExtends(stored, changes)) return listOf(stored, changes);
  bits.fill(0);
  if (stored) addPosting(bits, stored);
  for (const change of changes) {
    if (change >= 0) setBit(bits, change);
    else clearBit(bits, ~change);
  }
  const offsets = offsetsIn(bits, BITMAP_BYTES / 2);
  if (offsets.length * 2 < BITMAP_BYTES) return listOf(undefined, offsets);
  const bitmap = Buffer.allocUnsafe(BITMAP_BYTES);
  bits.forEach((word, at) => bitmap.writeInt32LE(word, at * 4));
  return bitmap;
}

/** Terms that differ only in a lone surrogate have the same key, so they must be one term here. */
const termsIn = (terms: string): string[] => (terms ? terms.toWellFormed().split('\0') : []);

function note(changes: Map<string, number[]>, term: string, change: number): void {
  const noted = changes.get(term);
  if (!noted) changes.set(term, [change]);
  else if (noted.at(-1) !== change) noted.push(change);
}

/** The changes of one transaction, gathered so that each term of a block is written once. */
export class PostingChanges {
  /** By block and term: an offset to add, or the complement of one to remove, in order. */
  readonly #blocks = new Map<number, Map<string, number[]>>();

  /** Moves `id` from the terms `before` to the terms `after`, both as `termsOf` gives them. */
  replace(id: number, before: string, after: string): void {
    if (before === after) return;
    const [block, offset] = [Math.floor(id / BLOCK_SIZE), id % BLOCK_SIZE];
    const changes = this.#blocks.get(block) ?? new Map<string, number[]>();
    this.#blocks.set(block, changes);
    const leaving = new Set(termsIn(before));
    const coming = before ? [...new Set(termsIn(after))] : termsIn(after);
    for (const term of coming) if (!leaving.delete(term)) note(changes, term, offset);
    for (const term of leaving) note(changes, term, ~offset);
  }

  write(table: Table): void {
    for (const [block, terms] of this.#blocks) {
      const wordLists = hasWordLists(block) ? new WordListChanges() : undefined;
      for (const [term, changes] of terms) {
        const key = keyOf(block, term);
        const stored = table.getBinaryFast(key);
        const posting = changed(stored, changes);
        if (posting.length > 0) table.putSync(key, posting);
        else table.removeSync(key);
        if (!stored && posting.length > 0) wordLists?.note(term, 'added');
        else if (stored && posting.length === 0) wordLists?.note(term, 'removed');
      }
      wordLists?.write(table, block);
    }
  }
}
