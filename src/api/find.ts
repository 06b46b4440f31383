import type { FileRecord } from '../model/record.js';
import type { QueryText } from '../query/parse/parse.js';
import type { FindOptions } from '../workspace/queries.js';
import type { QueryOptions } from '../workspace/search.js';
import { callOnce, iterateOnce } from './one-shot.js';

/**
 * The records that match a query, as they were when the iteration began: the index may be written
 * meanwhile. Iterate to the end or leave the loop, so that the index is closed.
 */
export function find(query: QueryText = '', options: FindOptions = {}): AsyncGenerator<FileRecord> {
  return iterateOnce(options, (workspace) => workspace.find(query, options), { lingers: true });
}

/** How many records match a query. */
export function count(query: QueryText = '', options: QueryOptions = {}): Promise<number> {
  return callOnce(options, (workspace) => workspace.count(query, options), { lingers: true });
}
