import type { Query } from '../../query/tree.js';
import type { Database } from '../tables/database.js';
import { Candidates } from './candidates.js';
import { groupsOf } from './groups.js';
import { numberPrefixes } from './subjects.js';

/** The paths of matching records that share their size with another, largest first. */
export function* sameSized(db: Database, query: Query): Generator<string[]> {
  const candidates = new Candidates(db, query);
  const prefixes = numberPrefixes({ kind: 'key', name: 'size' });
  for (const [, all] of groupsOf(db, candidates.ids.blocks, prefixes, true)) {
    const ids = all.filter((id) => candidates.ids.has(id));
    const paths = ids.length > 1 ? ids.flatMap((id) => candidates.read(id)?.path ?? []) : [];
    if (paths.length > 1) yield paths;
  }
}
