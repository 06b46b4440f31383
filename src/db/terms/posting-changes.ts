import type { Table } from '../lmdb/open-file.js';
import { BLOCK_SIZE, clearBit, noBits, offsetsIn, setBit } from './bits.js';
import { addPosting, BITMAP_BYTES } from './postings.js';
import { TermLog } from './term-log.js';

/** Gives views of one buffer by length. LMDB copies what it is given, so they can be used again. */
function reusable(capacity: number): (length: number) => Buffer {
  const [space, views] = [Buffer.allocUnsafeSlow(capacity), new Map<number, Buffer>()];
  return (length) => {
    let view = views.get(length);
    if (!view) views.set(length, (view = space.subarray(0, length)));
    return view;
  };
}

const keySpace = reusable(2048);
const postingSpace = reusable(BITMAP_BYTES);
const bits = noBits();

/** A list that starts with `kept` and goes on with `offsets`. */
function listOf(kept: Buffer | undefined, offsets: readonly number[]): Buffer {
  const length = kept?.length ?? 0;
  const list = postingSpace(length + offsets.length * 2);
  for (let at = 0; at < length; at++) list[at] = kept?.[at] ?? 0;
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
  const bitmap = postingSpace(BITMAP_BYTES);
  bits.forEach((word, at) => bitmap.writeInt32LE(word, at * 4));
  return bitmap;
}

/** The changes of one transaction, gathered so that each term of a block is written once. */
export class PostingChanges {
  /** By block and term: an offset to add, or the complement of one to remove, in order. */
  readonly #blocks = new Map<number, TermLog>();

  /** Moves `id` from the terms `before` to the terms `after`, both as `termsOf` gives them. */
  replace(id: number, before: string, after: string): void {
    if (before === after) return;
    const [block, offset] = [Math.floor(id / BLOCK_SIZE), id % BLOCK_SIZE];
    const log = this.#blocks.get(block) ?? new TermLog();
    this.#blocks.set(block, log);
    if (!before || !after) return log.note(before || after, after ? offset : ~offset);
    const leaving = new Set(before.split('\0'));
    const coming = [...new Set(after.split('\0'))].filter((term) => !leaving.delete(term));
    log.note([...leaving].join('\0'), ~offset);
    log.note(coming.join('\0'), offset);
  }

  write(table: Table): void {
    for (const [block, log] of this.#blocks) {
      log.forEach((bytes, start, end, changes) => {
        const key = keySpace(4 + end - start);
        key.writeUInt32BE(block);
        for (let at = start; at < end; at++) key[4 + at - start] = bytes[at] ?? 0;
        const posting = changed(table.getBinaryFast(key), changes);
        if (posting.length > 0) table.putSync(key, posting);
        else table.removeSync(key);
      });
    }
  }
}
