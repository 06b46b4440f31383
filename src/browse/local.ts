import PQueue from 'p-queue';
import { Columns, IndexListing } from '../db/listing.js';
import type { IndexSource } from '../db/reader.js';
import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import { contentIn } from '../query/tree.js';
import { OpenIndex } from '../workspace/open-index.js';
import { prepareSearch } from '../workspace/search.js';
import type { QueryConfig, Search } from '../workspace/search.js';
import { withRanking } from '../workspace/text-search.js';
import type { RankedSearch } from '../workspace/text-search.js';
import type { DuplicatesPage, DuplicatesRequest } from './answers.js';
import type { Collection, Matches, Ranks } from './collection.js';
import { DuplicateFinder } from './duplicates.js';

async function ranksOf(search: RankedSearch, listing: IndexListing): Promise<Ranks> {
  const ranking = await search.rank();
  const scoreOf = (id: number): number => ranking.scoreOf(id);
  return {
    scoreOf,
    records: (slice) => listing.records(slice, scoreOf),
    hitOf: (record) => ranking.hit(record),
  };
}

/** The index of this machine. It stays mapped, and each call has a snapshot of its own. */
export class LocalCollection implements Collection {
  readonly #index: OpenIndex;
  readonly #config: QueryConfig;
  readonly #columns = new Columns();
  readonly #duplicates = new DuplicateFinder();
  /** The columns follow one snapshot after another, so calls take turns. */
  readonly #turns = new PQueue({ concurrency: 1 });

  constructor(folder: string, config: QueryConfig) {
    this.#index = new OpenIndex(folder);
    this.#config = config;
  }

  async #source(): Promise<IndexSource> {
    return (await this.#index.reader()).toSource();
  }

  /** The text cache is opened only for a query that asks for text. */
  async #search(
    q: string,
    names: readonly string[],
    onNote: (note: string) => void,
  ): Promise<{ search: Search<IndexSource>; ranked?: RankedSearch }> {
    const search = await prepareSearch(() => this.#source(), q, names, this.#config, {
      isRanked: true,
    });
    if (contentIn(search.query).length === 0) return { search };
    const ranked = await withRanking(search, this.#config, { onNote });
    return { search: ranked, ranked };
  }

  read<Result>(
    q: string,
    names: readonly string[],
    read: (matches: Matches & { listing: IndexListing }) => Promise<Result>,
  ): Promise<Result> {
    return this.#turns.add(async () => {
      const notes: string[] = [];
      const { search, ranked } = await this.#search(q, names, (note) => notes.push(note));
      try {
        const listing = new IndexListing(search.source, search.query, this.#columns);
        const rank = ranked?.hasWords ? () => ranksOf(ranked, listing) : undefined;
        return await read({ search, listing, rank, notes });
      } finally {
        await (ranked ?? search.source).close();
      }
    });
  }

  async fields(): Promise<FieldTypes> {
    const source = await this.#source();
    return source.fields().finally(source.close);
  }

  record(id: number): Promise<FileRecord | undefined> {
    return this.#index.read((db) => db.record(id));
  }

  duplicates(request: DuplicatesRequest): Promise<DuplicatesPage> {
    return this.#duplicates.page(request, {
      sameSized: (largest, enough) =>
        this.read(request.q, [], ({ listing }) =>
          Promise.resolve(listing.sameSized(largest, enough)),
        ),
      records: (ids) => this.#index.read((db) => ids.flatMap((id) => db.record(id) ?? [])),
    });
  }

  async close(): Promise<void> {
    this.#duplicates.stop();
    await this.#turns.onIdle();
    await this.#index.close();
  }
}
