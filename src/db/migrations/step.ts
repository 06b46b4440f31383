import type { Table } from '../lmdb/open-file.js';

/** Gives a table by its name in the file, and makes it if there is none. */
export type Tables = (name: string) => Table;

export interface Batch {
  /** How many rows it dealt with. */
  rows: number;
  /** Where the next batch starts. Absent after the last. */
  next?: Buffer;
}

/** A part of a migration. Each batch is committed together with its place, so it takes effect once. */
export interface Step {
  /** For the progress display: `making the search terms again`. */
  activity: string;
  /** How many rows the whole step has. */
  count(tables: Tables): number;
  /** Does the batch at `start`, or the first one. It runs inside a transaction. */
  runBatch(tables: Tables, start: Buffer | undefined): Batch;
}

/** The steps from one format to the next. With none, it only keeps older versions out. */
export type Migration = readonly Step[];
