/** The values of each record, for counting. */
import { compareCounts } from '../../query/evaluate/order.js';
import type { Scalar } from '../../query/evaluate/subjects.js';
import type { ValueChoice } from '../../query/listing.js';
import type { ValueCount } from '../../query/source.js';
import type { Database } from '../tables/database.js';
import { BLOCK_SIZE } from '../terms/bits.js';
import { Column, offsetOf, runsOf, scanTerms } from './column.js';
import type { Ids } from './column.js';
import type { ValueSource } from './value-sources.js';

/** How many records have each spelling, and each group of spellings. */
interface Tally {
  bySpelling: Int32Array;
  byGroup: Int32Array;
  /** For each group, the record that it last counted. Absent where no value has two spellings. */
  lastCounted?: Float64Array;
}

/** The values of a block's records, each record's as a chain of links. */
class Chains {
  /** For each record the place of its first link. No link has the place 0. */
  readonly first = new Int32Array(BLOCK_SIZE);
  /** Pairs: the number of a spelling, and the place of the next link. */
  links = new Int32Array(64);
  #used = 2;

  add(offset: number, number: number): void {
    if (this.#used === this.links.length) {
      const links = new Int32Array(this.#used * 2);
      links.set(this.links);
      this.links = links;
    }
    this.links[this.#used] = number;
    this.links[this.#used + 1] = this.first[offset] ?? 0;
    this.first[offset] = this.#used;
    this.#used += 2;
  }
}

export class ValueColumn extends Column<Chains> {
  readonly #source: ValueSource;
  /** Each spelling has a number, which is its place here. */
  readonly #spellings: Scalar[] = [];
  readonly #numbers = new Map<Scalar, number>();
  /** For each spelling, the number of the first that counts as the same. */
  readonly #groups: number[] = [];
  readonly #groupNumbers = new Map<Scalar, number>();

  constructor(source: ValueSource) {
    super();
    this.#source = source;
  }

  #numberOf(value: Scalar): number {
    let number = this.#numbers.get(value);
    if (number !== undefined) return number;
    number = this.#spellings.push(value) - 1;
    this.#numbers.set(value, number);
    const same = this.#source.sameness(value);
    const group = this.#groupNumbers.get(same) ?? number;
    this.#groupNumbers.set(same, group);
    this.#groups.push(group);
    return number;
  }

  /** Adds the records of one block. */
  #tallyBlock(
    ids: Ids,
    { first, links }: Chains,
    { bySpelling, byGroup, lastCounted }: Tally,
  ): void {
    const groups = this.#groups;
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at] ?? 0;
      for (let link = first[offsetOf(id)] ?? 0; link !== 0; link = links[link + 1] ?? 0) {
        const number = links[link] ?? 0;
        bySpelling[number] = (bySpelling[number] ?? 0) + 1;
        if (!lastCounted) continue;
        const group = groups[number] ?? 0;
        if (lastCounted[group] !== id) byGroup[group] = (byGroup[group] ?? 0) + 1;
        lastCounted[group] = id;
      }
    }
  }

  #tally(db: Database, ids: Ids): Tally {
    // Filling the cells adds spellings, so it comes first.
    const runs = Array.from(
      runsOf(ids),
      ([block, own]) => [own, this.cellsOf(db, block, own)] as const,
    );
    const { length } = this.#spellings;
    const bySpelling = new Int32Array(length);
    const tally: Tally =
      this.#groupNumbers.size === length
        ? { bySpelling, byGroup: bySpelling }
        : {
            bySpelling,
            byGroup: new Int32Array(length),
            lastCounted: new Float64Array(length).fill(NaN),
          };
    if (length > 0) for (const [own, cells] of runs) this.#tallyBlock(own, cells, tally);
    return tally;
  }

  /** As `Listing.values`. */
  count(db: Database, ids: Ids, { limit = Infinity, start }: ValueChoice): ValueCount[] {
    const { bySpelling, byGroup } = this.#tally(db, ids);
    if (start) {
      for (const [same, group] of this.#groupNumbers)
        if (byGroup[group] && !` ${same}`.includes(` ${start}`)) byGroup[group] = 0;
    }
    const least = Math.max(1, limit < byGroup.length ? (byGroup.toSorted().at(-limit) ?? 0) : 0);
    const commonest = new Map<number, ValueCount>();
    for (const [number, group] of this.#groups.entries()) {
      if ((byGroup[group] ?? 0) < least) continue;
      const own = { value: this.#spellings[number] ?? '', count: bySpelling[number] ?? 0 };
      const other = commonest.get(group);
      if (!other || compareCounts(own, other) < 0) commonest.set(group, own);
    }
    return Array.from(commonest, ([group, { value }]) => ({ value, count: byGroup[group] ?? 0 }))
      .sort(compareCounts)
      .slice(0, limit);
  }

  protected emptyCells(): Chains {
    return new Chains();
  }

  protected readTerms(
    db: Database,
    block: number,
  ): { cells: Chains; unclear: number[] } | undefined {
    if (this.#source.listings.length === 0) return undefined;
    const cells = this.emptyCells();
    const add = (offset: number, number: number): void => cells.add(offset, number);
    for (const [prefix, valueOf] of this.#source.listings) {
      const read = (rest: string): number | undefined => {
        const value = valueOf(rest);
        return value === undefined ? undefined : this.#numberOf(value);
      };
      scanTerms(db, block, prefix, read, add);
    }
    return { cells, unclear: this.#source.unclearIn(db, block) };
  }

  protected readRecord(db: Database, id: number, cells: Chains): void {
    cells.first[offsetOf(id)] = 0;
    for (const value of this.#source.valuesOf(db, id))
      cells.add(offsetOf(id), this.#numberOf(value));
  }
}
