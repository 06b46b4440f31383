import type { IndexReader } from '../db/reader.js';
import type { FileRecord } from '../model/record.js';

/** The record of an id that a client gave. The index takes only ids of 32 bits. */
export const recordIn = (db: IndexReader, id: number): FileRecord | undefined =>
  id < 2 ** 32 ? db.record(id) : undefined;
