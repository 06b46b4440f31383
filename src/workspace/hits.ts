import type { FileRecord } from '../model/record.js';
import type { SearchHit } from '../model/search-hit.js';
import type { QueryText } from '../query/parse/parse.js';
import { checkLimit, recordsOf, sortNames } from './queries.js';
import type { Queries } from './queries.js';
import type { OpenSearch, QueryOptions } from './search.js';

export interface SearchOptions extends QueryOptions {
  /** As for `find`. The default is the best hit first. */
  sort?: string;
  limit?: number;
}

/** @internal The caller closes it. */
export function openSearch(
  queries: Queries,
  query: QueryText,
  options: SearchOptions,
): Promise<OpenSearch> {
  const [{ from }, names] = [options, sortNames(options)];
  return from === undefined
    ? queries.rankedSearch(query, names, options)
    : queries.rankedDatabaseSearch(query, names, { ...options, from });
}

/** @internal */
export async function* rankedRecordsOf(
  search: OpenSearch,
  options: SearchOptions,
): AsyncGenerator<FileRecord> {
  if (options.sort) yield* recordsOf(search, options);
  else yield* (await search.rank()).records(checkLimit(options.limit));
}

/** @internal Each snippet is made only when its hit is taken. */
export async function* hitsOf(
  search: OpenSearch,
  options: SearchOptions,
): AsyncGenerator<SearchHit> {
  const ranking = await search.rank();
  for await (const record of rankedRecordsOf(search, options)) yield ranking.hit(record);
}

/** @internal */
export async function* search(
  queries: Queries,
  query: QueryText,
  options: SearchOptions,
): AsyncGenerator<SearchHit> {
  const opened = await openSearch(queries, query, options);
  try {
    yield* hitsOf(opened, options);
  } finally {
    await opened.close();
  }
}
