import type { FileRecord } from '../model/record.js';
import { parseSort, sortName } from '../query/parse/names.js';
import type { QueryText } from '../query/parse/parse.js';
import { checkLimit, openSearch } from '../workspace/search.js';
import type { QueryOptions, Search } from '../workspace/search.js';

export interface FindOptions extends QueryOptions {
  /** A field, record key or raw key; `-size` puts the largest first. The default is `path`. */
  sort?: string;
  limit?: number;
}

export const sortNames = ({ sort }: FindOptions): string[] => (sort ? [sortName(sort)] : []);

export function recordsOf(
  { source, query, fields }: Search,
  { sort, limit }: FindOptions,
): AsyncIterable<FileRecord> {
  return source.find(query, {
    sort: sort ? parseSort(sort, fields) : undefined,
    limit: checkLimit(limit),
  });
}

/**
 * The records that match a query, as they were when the iteration began: the index may be written
 * meanwhile. Iterate to the end or leave the loop, so that the index is closed.
 */
export async function* find(
  query: QueryText = '',
  options: FindOptions = {},
): AsyncGenerator<FileRecord> {
  const search = await openSearch(query, sortNames(options), options);
  try {
    yield* recordsOf(search, options);
  } finally {
    await search.source.close();
  }
}

/** How many records match a query. */
export async function count(query: QueryText = '', options: QueryOptions = {}): Promise<number> {
  const search = await openSearch(query, [], options);
  try {
    return await search.source.count(search.query);
  } finally {
    await search.source.close();
  }
}
