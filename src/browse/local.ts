import PQueue from 'p-queue';
import { Columns, IndexListing } from '../db/listing.js';
import type { IndexSource } from '../db/reader.js';
import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import { OpenIndex } from '../workspace/open-index.js';
import { prepareSearch } from '../workspace/search.js';
import type { QueryConfig } from '../workspace/search.js';
import type { DuplicatesPage, DuplicatesRequest } from './answers.js';
import type { Collection, Matches } from './collection.js';
import { DuplicateFinder } from './duplicates.js';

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

  read<Result>(
    q: string,
    names: readonly string[],
    read: (matches: Matches & { listing: IndexListing }) => Promise<Result>,
  ): Promise<Result> {
    return this.#turns.add(async () => {
      const search = await prepareSearch(() => this.#source(), q, names, this.#config);
      try {
        const listing = new IndexListing(search.source, search.query, this.#columns);
        return await read({ search, listing, hitOf: (record) => ({ record }), notes: () => [] });
      } finally {
        await search.source.close();
      }
    });
  }

  async fields(): Promise<FieldTypes> {
    const source = await this.#source();
    return source.fields().finally(source.close);
  }

  record(id: number): Promise<FileRecord | undefined> {
    return this.#index.read((db) => (id < 2 ** 32 ? db.record(id) : undefined));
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
