import { indexFolderOf } from '../config/config.js';
import type { Config, IndexOptions } from '../config/config.js';
import { IndexReader } from '../db/reader.js';
import type { IndexSource } from '../db/reader.js';
import { MetamineError } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import { isTime, parseName, parseSort, sortNamesIn } from '../query/parse/names.js';
import type { QueryText } from '../query/parse/parse.js';
import type { ValueCount } from '../query/source.js';
import { contentIn } from '../query/tree.js';
import { prepareSearch } from './search.js';
import type { OpenSearch, QueryConfig, QueryOptions, Search } from './search.js';
import type { RankedSearch } from './text-search.js';

export interface FindOptions extends QueryOptions {
  /** A field, record key or raw key; `-size` puts the largest first, and `album,track` sorts by both. The default is `path`. */
  sort?: string;
  limit?: number;
}

export interface ValuesOptions extends QueryOptions {
  limit?: number;
}

/** @internal */
export function checkLimit(limit: number | undefined): number | undefined {
  if (limit === undefined || limit === Infinity) return undefined;
  if (Number.isSafeInteger(limit) && limit >= 0) return limit;
  throw new MetamineError('USAGE', `the limit must be a whole number, 0 or more, not ${limit}`);
}

export const sortNames = ({ sort }: FindOptions): string[] => sortNamesIn(sort ?? '');

export function recordsOf(
  { source, query, fields }: Search,
  { sort, limit }: FindOptions,
): AsyncIterable<FileRecord> {
  return source.find(query, {
    sort: sort ? parseSort(sort, fields) : undefined,
    limit: checkLimit(limit),
  });
}

/** Asks the index, or with `from` a PostgreSQL database. Each query has a snapshot of its own. */
export class Queries {
  readonly #openReader: () => Promise<IndexReader>;
  readonly #config: QueryConfig;

  constructor(openReader: () => Promise<IndexReader>, config: QueryConfig) {
    this.#openReader = openReader;
    this.#config = config;
  }

  /** For a command that asks once, and must start without the rest of a workspace. */
  static at(location: IndexOptions): Queries {
    const load = async (): Promise<Config> =>
      (await import('../config/load.js')).loadConfig(location);
    const config = { isNamed: location.config !== undefined, load };
    return new Queries(() => IndexReader.open(indexFolderOf(location)), config);
  }

  /** The caller closes it. */
  async indexSource(): Promise<IndexSource> {
    return (await this.#openReader()).toSource();
  }

  /** `names` are further fields that the caller will look up. A database answers `content:` itself. */
  async search(text: QueryText, names: readonly string[], options: QueryOptions): Promise<Search> {
    const { from } = options;
    if (from === undefined) return this.searchIndex(text, options, names);
    const { searchDatabase } = await import('./remote-search.js');
    return searchDatabase(text, names, this.#config, { ...options, from });
  }

  /** @internal Asks a database as `rankedSearch` asks the index. */
  async rankedDatabaseSearch(
    text: QueryText,
    names: readonly string[],
    options: QueryOptions & { from: string },
  ): Promise<OpenSearch> {
    return (await import('./remote-search.js')).rankedSearch(text, names, this.#config, options);
  }

  async searchIndex(
    text: QueryText,
    options: QueryOptions = {},
    names: readonly string[] = [],
  ): Promise<Search<IndexSource>> {
    const search = await prepareSearch(() => this.indexSource(), text, names, this.#config);
    if (contentIn(search.query).length === 0) return search;
    return (await import('./text-search.js')).withText(search, this.#config, options);
  }

  /** @internal Asks the index as `search` does, for which bare words also match the text. */
  async rankedSearch(
    text: QueryText,
    names: readonly string[],
    options: QueryOptions,
  ): Promise<RankedSearch> {
    const { withRanking } = await import('./text-search.js');
    const open = (): Promise<IndexSource> => this.indexSource();
    const search = await prepareSearch(open, text, names, this.#config, { isRanked: true });
    return withRanking(search, this.#config, options);
  }

  async *find(query: QueryText, options: FindOptions): AsyncGenerator<FileRecord> {
    const search = await this.search(query, sortNames(options), options);
    try {
      yield* recordsOf(search, options);
    } finally {
      await search.source.close();
    }
  }

  async count(query: QueryText, options: QueryOptions): Promise<number> {
    const search = await this.search(query, [], options);
    try {
      return await search.source.count(search.query);
    } finally {
      await search.source.close();
    }
  }

  async values(field: string, query: QueryText, options: ValuesOptions): Promise<ValueCount[]> {
    const search = await this.search(query, [field], options);
    try {
      const { subject } = parseName(field, search.fields);
      const counts = await search.source.values(subject, search.query, checkLimit(options.limit));
      if (!isTime(subject)) return counts;
      return counts.map(({ value, count }) => ({ value: new Date(value).toISOString(), count }));
    } finally {
      await search.source.close();
    }
  }
}
