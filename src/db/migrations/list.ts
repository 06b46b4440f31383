/**
 * The migrations of each kind of LMDB file. The first leads from format 1 to 2, so adding one is what
 * raises the format. A released one is never changed: see docs/upgrading.md.
 */
import type { Migration } from './step.js';
import { remakeTerms } from './steps.js';

/** For index.mdb, also that of an `lmdb` store. */
export const INDEX_MIGRATIONS: Migration[] = [
  // 2: the parts of words, the lists of words, and decades and spans.
  [remakeTerms],
];

/** For kept.mdb. */
export const KEPT_MIGRATIONS: Migration[] = [];

export const formatAfter = (migrations: readonly Migration[]): number => migrations.length + 1;
