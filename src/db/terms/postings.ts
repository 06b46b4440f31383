/**
 * The secondary index: for each term, the ids of its records. Ids are cut into blocks and the block
 * leads the key, so a scan writes only near the end of the tree however large that has grown.
 */
import type { Table } from '../lmdb/open-file.js';
import { BLOCK_SIZE, noBits, offsetsIn, setBit } from './bits.js';
import type { Bits } from './bits.js';

/** A set of ids within a block is a list of 16-bit offsets, or from this length on a bitmap. */
export const BITMAP_BYTES = BLOCK_SIZE / 8;

export function keyOf(block: number, term: string): Buffer {
  const key = Buffer.from(`....${term}`);
  key.writeUInt32BE(block);
  return key;
}

/** Adds a posting's ids to `bits`. */
export function addPosting(bits: Bits, posting: Buffer): Bits {
  if (posting.length < BITMAP_BYTES) {
    for (let at = 0; at < posting.length; at += 2) {
      setBit(bits, (posting[at] ?? 0) | ((posting[at + 1] ?? 0) << 8));
    }
  } else {
    const words = new DataView(posting.buffer, posting.byteOffset, BITMAP_BYTES);
    for (let at = 0; at < bits.length; at++)
      bits[at] = (bits[at] ?? 0) | words.getInt32(at * 4, true);
  }
  return bits;
}

export function idsOf(block: number, posting: Buffer): number[] {
  const first = block * BLOCK_SIZE;
  if (posting.length >= BITMAP_BYTES) {
    return offsetsIn(addPosting(noBits(), posting)).map((offset) => first + offset);
  }
  const ids: number[] = [];
  for (let at = 0; at < posting.length; at += 2) ids.push(first + posting.readUInt16LE(at));
  return ids;
}

/** The terms that start with `prefix` and go on with anything from `first` to `last`. */
export interface TermRange {
  prefix: string;
  first?: string;
  /** Terms that go on after it with END are included. */
  last?: string;
}

export function rangeOf(block: number, range: TermRange): { start: Buffer; end: Buffer } {
  const { prefix, first = '', last } = range;
  const end = keyOf(block, `${prefix}${last ?? ''}\x02`);
  if (last === undefined) end[end.length - 1] = 0xff;
  return { start: keyOf(block, prefix + first), end };
}

/** The blocks that may hold records. Only where ids lie far apart is it worth skipping the gaps. */
export function blocksOf(table: Table, records: number): number[] {
  const [last] = table.getKeys({ reverse: true, limit: 1 });
  const length = last ? last.readUInt32BE() + 1 : 0;
  if (length <= (2 * records) / BLOCK_SIZE + 1) return Array.from({ length }, (_, block) => block);
  const blocks: number[] = [];
  for (;;) {
    const [next] = table.getKeys({ start: keyOf((blocks.at(-1) ?? -1) + 1, ''), limit: 1 });
    if (!next) return blocks;
    blocks.push(next.readUInt32BE());
  }
}

/** Valid only until the next read. */
export function postingAt(table: Table, block: number, term: string): Buffer | undefined {
  return table.getBinaryFast(keyOf(block, term));
}

/** The terms of a range within a block, in order, each without the range's prefix. */
export function* postingsIn(
  table: Table,
  block: number,
  range: TermRange,
): Generator<[rest: string, posting: Buffer]> {
  const { start, end } = rangeOf(block, range);
  const skipped = 4 + Buffer.byteLength(range.prefix);
  for (const { key, value } of table.getRange({ start, end }))
    yield [key.toString('utf8', skipped), value];
}
