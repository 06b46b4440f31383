/**
 * The migrations of the PostgreSQL schema. The first leads from version 1 to 2, so adding one is what
 * raises the version. A released one is never changed: see docs/upgrading.md.
 */
import type { Migration } from './step.js';
import { remakeSearchColumns } from './steps.js';

export const POSTGRES_MIGRATIONS: Migration[] = [
  // 2: the parts of words, and decades and spans.
  [remakeSearchColumns],
];

export const newestVersion = (): number => POSTGRES_MIGRATIONS.length + 1;
