import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import type { Query, Sort, Subject } from './tree.js';

/** A value, and how many records have it. */
export interface ValueCount {
  value: string | number;
  count: number;
}

export interface Selection {
  sort?: Sort;
  limit?: number;
}

/** Records that can be queried: an LMDB index or a PostgreSQL database. */
export interface RecordSource {
  /**
   * The fields in use. A field has its declared type where the source knows it; else it is `number`
   * if any record holds a number in it, and otherwise `text`. Given `wanted`, the rest may be left out.
   */
  fields(wanted?: readonly string[]): Promise<FieldTypes>;
  /** The matching records as they were at one moment, streamed. */
  find(query: Query, selection?: Selection): AsyncIterable<FileRecord>;
  count(query: Query): Promise<number>;
  /** `valuesOf` the matching records, in the order of `compareCounts`. The subject is never `any`. */
  values(subject: Subject, query: Query, limit?: number): Promise<ValueCount[]>;
  close(): Promise<void>;
}
