import { createHash } from 'node:crypto';
import { matches } from '../../query/evaluate/matches.js';
import { EVERYTHING } from '../../query/tree.js';
import type { Query } from '../../query/tree.js';
import { Candidates } from '../search/candidates.js';
import type { Database } from '../tables/database.js';
import type { Ids } from './column.js';

const MOST_QUERIES = 12;

/** With more changed records than this to check, the query is run again. */
const MOST_CHANGED = 2000;

const digestOf = (ids: ReadonlySet<number>): string =>
  createHash('sha256').update(Float64Array.from(ids)).digest('base64');

/** JSON has no sets, and writes both infinities as null. */
const nameOf = (query: Query): string =>
  JSON.stringify(query, (_, part: unknown) => {
    if (part instanceof Set) return digestOf(part as Set<number>);
    return typeof part === 'number' ? String(part) : part;
  });

interface Known {
  ids: Ids;
  /** The records that are new or have changed since. */
  changed: Set<number>;
}

const run = (db: Database, query: Query): Ids => new Candidates(db, query).settle().toArray();

function updated(db: Database, query: Query, { ids, changed }: Known): Ids {
  const unchanged = new Candidates(db, EVERYTHING).ids;
  const added: number[] = [];
  for (const id of changed) {
    const record = unchanged.delete(id) && db.record(id);
    if (record && matches(query, record)) added.push(id);
  }
  added.sort((a, b) => b - a);
  const merged = new Uint32Array(ids.length + added.length);
  let length = 0;
  for (const id of ids) {
    while (added.length > 0 && (added.at(-1) ?? 0) < id) merged[length++] = added.pop() ?? 0;
    if (unchanged.has(id)) merged[length++] = id;
  }
  merged.set(added.reverse(), length);
  return merged.subarray(0, length + added.length);
}

/**
 * The matches of the last few queries. Each is asked again for its facets, its map and every further
 * page, and one that must read many records, such as a pattern in the path, takes seconds.
 */
export class RecentMatches {
  readonly #known = new Map<string, Known>();

  /** For a record that is new or has changed. */
  forget(id: number): void {
    for (const [name, { changed }] of this.#known)
      if (changed.add(id).size > MOST_CHANGED) this.#known.delete(name);
  }

  of(db: Database, query: Query): Ids {
    // The postings give these at once.
    if (query.kind === 'and' && query.parts.length === 0) return run(db, query);
    const name = nameOf(query);
    const known = this.#known.get(name);
    const ids = known ? updated(db, query, known) : run(db, query);
    this.#known.delete(name);
    this.#known.set(name, { ids, changed: new Set() });
    const [oldest = ''] = this.#known.keys();
    if (this.#known.size > MOST_QUERIES) this.#known.delete(oldest);
    return ids;
  }
}
