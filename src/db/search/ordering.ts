/**
 * Puts candidates in order. A few are read and sorted. Many are picked out along something that is
 * in order already, the tree or the terms, which needs no memory and can stop early.
 */
import type { FileRecord } from '../../model/record.js';
import { compareRanked, isByPath, sortKeysOf } from '../../query/evaluate/order.js';
import type { Ranked } from '../../query/evaluate/order.js';
import type { Sort } from '../../query/tree.js';
import { IdSet } from '../terms/bits.js';
import { VALUE_LENGTH } from '../terms/term-parts.js';
import type { Candidates } from './candidates.js';
import { groupsOf } from './groups.js';
import { RECORD_COST } from './steps.js';
import { isKey, numberPrefixes, periodPrefix, valuePrefix } from './subjects.js';

type Ids = IdSet | Set<number>;
type Records = Generator<FileRecord, void>;

interface Place extends Ranked {
  id: number;
  record?: FileRecord;
}

/** Up to this many candidates are always read, and their records held. */
const FEW = 250;

/** Beyond this many, sort keys are held in memory only if no term gives the order. */
const MANY = 50_000;

function prefixesOf({ subject, by }: Sort): string[] {
  if (by === 'number') return numberPrefixes(subject);
  return [(by === 'text' ? valuePrefix : periodPrefix)(subject) ?? []].flat();
}

export class Ordering {
  readonly #candidates: Candidates;
  readonly #limit: number;

  /** No more than `limit` records will be taken. */
  constructor(candidates: Candidates, limit: number) {
    this.#candidates = candidates;
    this.#limit = limit;
  }

  records(sort?: Sort, ids: Ids = this.#candidates.ids): Records {
    if (!sort || (isByPath(sort) && !sort.descending)) return this.#byPath(ids);
    const prefixes = prefixesOf(sort);
    if (prefixes.length > 0 && ids instanceof IdSet && this.#isWorthPicking(ids))
      return this.#byTerms(ids, sort, prefixes);
    const isByName = isKey(sort.subject, 'path', 'name') && !sort.next;
    const isInTree = isByName && ids.size * RECORD_COST > this.#candidates.total;
    return this.#sorted(isInTree ? this.#placesInTree(ids, sort) : this.#places(ids, sort), sort);
  }

  #isWorthPicking({ size }: Ids): boolean {
    const passed = this.#candidates.total * Math.min(1, this.#limit / size);
    return size > MANY || (size > FEW && passed < size * RECORD_COST);
  }

  /** Candidates may all lie at the far end, so picking stops once it has cost what reading would. */
  #patience({ size }: Ids): number {
    return size > MANY ? Infinity : size * RECORD_COST;
  }

  *#byPath(ids: Ids): Records {
    if (this.#isWorthPicking(ids)) {
      const { db, folder } = this.#candidates;
      let patience = this.#patience(ids);
      for (const [, { id }] of db.tree.walk(folder)) {
        const record = ids.delete(id) && this.#candidates.read(id);
        if (record) yield record;
        else if (ids.size === 0 || --patience < 0) break;
      }
    }
    yield* this.#sorted(this.#places(ids));
  }

  *#byTerms(ids: IdSet, sort: Sort, prefixes: string[]): Records {
    const { db } = this.#candidates;
    const isCoarse = isKey(sort.subject, 'mtime', 'indexed');
    let patience = this.#patience(ids);
    for (const [key, all] of groupsOf(db, ids.blocks, prefixes, sort.descending)) {
      const own = all.filter((id) => ids.delete(id));
      if (own.length > 1) {
        const group = own.length > FEW ? new IdSet(own) : new Set(own);
        const isUnordered = isCoarse || key.length >= VALUE_LENGTH;
        yield* isUnordered
          ? this.#sorted(this.#places(group, sort), sort)
          : this.records(sort.next, group);
      } else if (own[0] !== undefined) {
        const record = this.#candidates.read(own[0]);
        if (record) yield record;
      }
      if (ids.size === 0) return;
      if (--patience < 0) return yield* this.#sorted(this.#places(ids, sort), sort);
    }
    yield* this.records(sort.next, ids);
  }

  *#places(ids: Ids, sort?: Sort): Generator<Place> {
    for (const id of ids) {
      const record = this.#candidates.read(id);
      if (!record) continue;
      const keys = sortKeysOf(record, sort);
      yield { id, keys, path: record.path, record: ids.size <= FEW ? record : undefined };
    }
  }

  /** For a sort that looks at nothing but the path. */
  *#placesInTree(ids: Ids, sort: Sort): Generator<Place> {
    for (const [path, { id }] of this.#candidates.db.tree.walk('/')) {
      if (!ids.has(id) || !this.#candidates.isMatch(id)) continue;
      yield { id, path, keys: sortKeysOf({ path } as FileRecord, sort) };
    }
  }

  *#sorted(places: Iterable<Place>, sort?: Sort): Records {
    const compare = (a: Place, b: Place): number => compareRanked(a, b, sort);
    const best: Place[] = [];
    for (const place of places) {
      if (best.push(place) > 2 * this.#limit + FEW) best.sort(compare).length = this.#limit;
    }
    for (const place of best.sort(compare)) {
      const record = place.record ?? this.#candidates.db.record(place.id);
      if (record) yield record;
    }
  }
}
