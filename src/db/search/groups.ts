import { comparePaths } from '../../fs/paths.js';
import type { RangeScanner } from '../lmdb/range-scanner.js';
import type { Database } from '../tables/database.js';
import { idsOf, keyOf, rangeOf } from '../terms/postings.js';
import { END } from '../terms/term-parts.js';

/** Most sorts stop after a term or two of each block, so the batches start small. */
const FIRST_BATCH = 2;
const LARGEST_BATCH = 128;

/** The terms under a prefix in one block. They are read in batches, so that no cursor stays open. */
class BlockTerms {
  readonly block: number;
  /** The first part of the current term. */
  key = '';
  posting: Buffer = Buffer.alloc(0);
  readonly #prefix: string;
  readonly #descending: boolean;
  /** The next term is at the end. */
  #batch: [rest: string, posting: Buffer][] = [];
  #batchSize = FIRST_BATCH;
  /** What is still to be read, if anything. */
  #range: { start: Buffer; end: Buffer } | undefined;

  constructor(block: number, prefix: string, descending: boolean) {
    this.block = block;
    this.#prefix = prefix;
    this.#descending = descending;
    this.#range = rangeOf(block, { prefix });
  }

  /** Goes to the next term, and says whether there is one. */
  advance(scanner: () => RangeScanner): boolean {
    if (this.#batch.length === 0 && this.#range) this.#read(scanner(), this.#range);
    const next = this.#batch.pop();
    if (!next) return false;
    const [rest, posting] = next;
    this.key = rest.includes(END) ? rest.slice(0, rest.indexOf(END)) : rest;
    this.posting = posting;
    return true;
  }

  #read(scanner: RangeScanner, { start, end }: { start: Buffer; end: Buffer }): void {
    const skipped = 4 + Buffer.byteLength(this.#prefix);
    this.#range = undefined;
    for (const { value } of scanner.between(start, end, this.#descending)) {
      const rest = scanner.keyAfter(skipped);
      if (this.#batch.length === this.#batchSize) {
        const next = keyOf(this.block, this.#prefix + rest);
        this.#range = this.#descending ? { start, end: next } : { start: next, end };
        break;
      }
      // The buffer is lmdb's own and is larger than its `length` says.
      this.#batch.push([rest, Buffer.from(value.subarray(0, value.length))]);
    }
    this.#batch.reverse();
    this.#batchSize = Math.min(this.#batchSize * 4, LARGEST_BATCH);
  }
}

/** Merges the blocks' terms under `prefixes` into one order: each first part, and its records. */
export function* groupsOf(
  db: Database,
  blocks: readonly number[],
  prefixes: readonly string[],
  descending: boolean,
): Generator<[key: string, ids: number[]]> {
  /** Sorted so that the next key is at the end. */
  const queue: BlockTerms[] = [];
  let scanner: RangeScanner | undefined;
  const scannerNow = (): RangeScanner => (scanner ??= db.postingScanner());

  function advance(terms: BlockTerms): void {
    if (!terms.advance(scannerNow)) return;
    let [low, high] = [0, queue.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (comparePaths(terms.key, queue[middle]?.key ?? '') > 0 === descending) low = middle + 1;
      else high = middle;
    }
    queue.splice(low, 0, terms);
  }

  for (const block of blocks) {
    for (const prefix of prefixes) advance(new BlockTerms(block, prefix, descending));
  }
  for (let key; (key = queue.at(-1)?.key) !== undefined;) {
    const ids: number[] = [];
    for (let terms; queue.at(-1)?.key === key && (terms = queue.pop());) {
      ids.push(...idsOf(terms.block, terms.posting));
      advance(terms);
    }
    // The caller may await something before it asks for more.
    scanner = undefined;
    yield [key, ids];
  }
}
