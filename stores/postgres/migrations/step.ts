import type { Sql } from '../server.js';

export interface Batch {
  /** How many rows it dealt with. */
  rows: number;
  /** Where the next batch starts. Absent after the last. */
  next?: string[];
}

/** A part of a migration. Each batch is committed together with its place, so it takes effect once. */
export interface Step {
  /** For the progress display: `making the search terms again`. */
  activity: string;
  /** About how many rows the whole step has. */
  count?(sql: Sql): Promise<number>;
  /** Does the batch at `start`, or the first one. It runs inside a transaction, with no time limit. */
  runBatch(sql: Sql, start: string[] | undefined): Promise<Batch>;
}

/** The steps from one version to the next. With none, it only keeps older hosts out. */
export type Migration = readonly Step[];
