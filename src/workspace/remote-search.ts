/** Asks a PostgreSQL database in the place of the index. Only a query with `from` loads this. */
import { openPostgresSource } from '../../stores/postgres/source.js';
import type { PostgresSource } from '../../stores/postgres/source.js';
import type { QueryText } from '../query/parse/parse.js';
import { languagesIn, prepareSearch } from './search.js';
import type { OpenSearch, QueryConfig, QueryOptions, Search } from './search.js';

/** @internal The caller closes its source. */
export function searchDatabase(
  text: QueryText,
  names: readonly string[],
  config: QueryConfig,
  { from, onNote, isRanked }: QueryOptions & { from: string; isRanked?: boolean },
): Promise<Search<PostgresSource>> {
  const options = { onNote, languages: () => languagesIn(config) };
  return prepareSearch(() => openPostgresSource(from, options), text, names, config, { isRanked });
}

/** @internal */
export async function rankedSearch(
  text: QueryText,
  names: readonly string[],
  config: QueryConfig,
  options: QueryOptions & { from: string },
): Promise<OpenSearch> {
  const { PostgresRanking } = await import('../../stores/postgres/fulltext/ranking.js');
  const search = await searchDatabase(text, names, config, { ...options, isRanked: true });
  const { source, query } = search;
  let ranking: ReturnType<OpenSearch['rank']> | undefined;
  return {
    ...search,
    rank: () => (ranking ??= PostgresRanking.of(source, query)),
    close: () => source.close(),
  };
}
