/* eslint-disable @typescript-eslint/require-await -- LMDB answers at once, and a server does not */
import type { FileRecord } from '../model/record.js';
import { compareRanked, sortKeysOf } from '../query/evaluate/order.js';
import type { FolderCount, Listing, PlaceVisitor, Slice, ValueChoice } from '../query/listing.js';
import type { ValueCount } from '../query/source.js';
import type { Query, Sort, Subject } from '../query/tree.js';
import type { Ids } from './columns/column.js';
import type { Columns } from './columns/columns.js';
import type { KeyChoice } from './columns/key-column.js';
import { pathOf } from './columns/reading.js';
import { countUpTo, idsBetween } from './columns/slices.js';
import type { Level } from './columns/slices.js';
import type { IndexSource } from './search/source.js';
import { isKey } from './search/subjects.js';
import type { Database } from './tables/database.js';

export { Columns } from './columns/columns.js';

/** How well a record matches. Higher comes first. */
export type Scorer = (id: number) => number;

export interface SameSized {
  size: number;
  files: { id: number; path: string }[];
}

const PATH: KeyChoice = { subject: { kind: 'key', name: 'path' }, by: 'text', descending: false };

/** The matches of a query in one snapshot. With the same `columns`, only the latest listing may be used. */
export class IndexListing implements Listing {
  readonly #db: Database;
  readonly #columns: Columns;
  readonly #ids: Ids;

  constructor(source: IndexSource, query: Query, columns: Columns) {
    this.#db = source.db;
    this.#columns = columns;
    columns.follow(this.#db);
    this.#ids = columns.matchesOf(this.#db, query);
  }

  async count(): Promise<number> {
    return this.#ids.length;
  }

  async ids(): Promise<number[]> {
    return Array.from(this.#ids);
  }

  #levelsOf(sort: Sort | undefined, at = 0): Level[] {
    const levelOf = (choice: KeyChoice): Level => {
      const column = this.#columns.keys(choice);
      return {
        descending: choice.descending,
        keysOf: (ids) => column.keysOf(this.#db, ids),
        keyAt: ({ keys, path }) => column.keyFor(sort ? keys[at] : path),
      };
    };
    if (!sort) return [levelOf(PATH)];
    const rough = isKey(sort.subject, 'mtime', 'indexed')
      ? [levelOf({ ...sort, isRough: true })]
      : [];
    return [...rough, levelOf(sort), ...this.#levelsOf(sort.next, at + 1)];
  }

  /** With `scoreOf`, the slice's sort orders only the ties. */
  async records({ sort, after, offset, limit }: Slice, scoreOf?: Scorer): Promise<FileRecord[]> {
    const levels = this.#levelsOf(sort);
    if (scoreOf) {
      const keysOf = (ids: Ids): Float64Array => new Float64Array(ids).map(scoreOf);
      levels.unshift({ descending: true, keysOf, keyAt: ({ score }) => score ?? 0 });
    }
    const start = offset + (after ? countUpTo(this.#ids, levels, after) : 0);
    return idsBetween(this.#ids, levels, start, start + limit)
      .flatMap((id) => this.#db.record(id) ?? [])
      .map((record) => ({
        record,
        score: scoreOf?.(record.id) ?? 0,
        keys: sortKeysOf(record, sort),
        path: record.path,
      }))
      .sort((a, b) => b.score - a.score || compareRanked(a, b, sort))
      .map(({ record }) => record);
  }

  async values(subject: Subject, choice: ValueChoice): Promise<ValueCount[]> {
    return this.#columns.values(subject).count(this.#db, this.#ids, choice);
  }

  async folders(): Promise<FolderCount[]> {
    return this.#columns.folders().count(this.#db, this.#ids, {}) as FolderCount[];
  }

  /** In the order of the ids, with Infinity where a record has none. */
  #numbers(subject: Subject): Float64Array {
    const column = this.#columns.keys({ subject, by: 'number', descending: false });
    return column.keysOf(this.#db, this.#ids) as Float64Array;
  }

  async places(visit: PlaceVisitor): Promise<void> {
    const latitudes = this.#numbers({ kind: 'field', name: 'latitude' });
    const longitudes = this.#numbers({ kind: 'field', name: 'longitude' });
    for (let at = 0; at < latitudes.length; at++) {
      const latitude = latitudes[at] ?? Infinity;
      const longitude = longitudes[at] ?? Infinity;
      if (latitude < Infinity && longitude < Infinity)
        visit(this.#ids[at] ?? 0, latitude, longitude);
    }
  }

  /** The files that share a size from `largest` down to 1, until there are about `enough` of them. */
  sameSized(largest: number, enough: number): SameSized[] {
    const sizes = this.#numbers({ kind: 'key', name: 'size' });
    const sorted = sizes.filter((size) => size > 0 && size <= largest).sort();
    const groups = new Map<number, SameSized>();
    for (let [at, taken] = [sorted.length - 1, 0]; at > 0 && taken < enough; at--) {
      const size = sorted[at] ?? 0;
      if (size !== sorted[at - 1]) continue;
      groups.set(size, { size, files: [] });
      taken++;
    }
    this.#ids.forEach((id, at) =>
      groups.get(sizes[at] ?? 0)?.files.push({ id, path: pathOf(this.#db, id) }),
    );
    return [...groups.values()];
  }
}
