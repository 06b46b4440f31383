import type { FileRecord } from '../model/record.js';
import type { Ranked } from './evaluate/order.js';
import type { ValueCount } from './source.js';
import type { Sort, Subject } from './tree.js';

/** Where a record stands in an order, whether or not it is still there. */
export interface Position extends Ranked {
  host: string;
  /** In an order by rank. */
  score?: number;
}

/** A run of records in an order. */
export interface Slice {
  sort: Sort | undefined;
  /** It begins after this position, and then `offset` records further. */
  after?: Position;
  offset: number;
  limit: number;
}

export interface ValueChoice {
  limit?: number;
  /** A folded text, with which the value or its part after a space must start. */
  start?: string;
}

/** A folder, and a number of files. */
export interface FolderCount {
  value: string;
  count: number;
}

export type PlaceVisitor = (id: number, latitude: number, longitude: number) => void;

/** The matches of one query, as a page that browses them needs them. */
export interface Listing {
  count(): Promise<number>;
  ids(): Promise<number[]>;
  records(slice: Slice): Promise<FileRecord[]>;
  /**
   * As `RecordSource.values`, but spellings that no query tells apart, such as `Café` and `cafe`,
   * count as one value. It has the commonest of them.
   */
  values(subject: Subject, choice: ValueChoice): Promise<ValueCount[]>;
  /** How many lie directly in each folder. */
  folders(): Promise<FolderCount[]>;
  /** Visits those that have a latitude and a longitude. */
  places(visit: PlaceVisitor): Promise<void>;
}
