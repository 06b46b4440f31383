/**
 * Passes over many short ranges of one table. A query has one in each block of ids, and lmdb's usual
 * way spends most of its time on a new cursor for each range and on copies of each key and value.
 */
import type { RangeOptions, Transaction } from 'lmdb' with { 'resolution-mode': 'require' };
import type { Table } from './open-file.js';

/** Where the current key lies in lmdb's own buffer. Scans are synchronous and never nest. */
const key = { bytes: Buffer.alloc(0) as Buffer, start: 0, end: 0 };

/** The members through which lmdb makes keys and values, in place of those that copy. */
const WITHOUT_COPIES = {
  readKey(bytes: Buffer, start: number, end: number): void {
    key.bytes = bytes;
    key.start = start;
    key.end = end;
  },
  decoder: { decode: (bytes: Buffer) => bytes },
  decoderCopies: true,
};

const views = new WeakMap<Table, Table>();

export class RangeScanner {
  /** lmdb reads these anew for each iteration. */
  readonly #bounds: RangeOptions;
  readonly #range: Iterable<{ value: Buffer }>;

  /** Only with no `transaction`, in the current one, does lmdb use its cursor again. */
  constructor(table: Table, transaction?: Transaction) {
    const view = views.get(table) ?? Object.assign(Object.create(table) as Table, WITHOUT_COPIES);
    views.set(table, view);
    this.#bounds = { start: undefined, end: undefined, transaction };
    this.#range = view.getRange(this.#bounds);
  }

  /**
   * From `low` to just before `high`, or in reverse from `high` down to `low`. Each value is valid only
   * until the next, and nothing else may be read meanwhile.
   */
  between(low: Buffer, high: Buffer, reverse = false): Iterable<{ value: Buffer }> {
    const bounds = this.#bounds;
    bounds.start = reverse ? high : low;
    bounds.end = reverse ? low : high;
    bounds.reverse = bounds.inclusiveEnd = reverse;
    return this.#range;
  }

  /** The current key, without its first bytes. */
  keyAfter(skipped: number): string {
    return key.bytes.toString('utf8', key.start + skipped, key.end);
  }
}
