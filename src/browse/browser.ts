import { indexFolderOf } from '../config/config.js';
import type { Config } from '../config/config.js';
import { codeOf, MetamineError } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import { sortNamesIn } from '../query/parse/names.js';
import type { QueryConfig, QueryOptions } from '../workspace/search.js';
import type * as Answers from './answers.js';
import { Grid } from './clusters.js';
import type { Collection } from './collection.js';
import { complete } from './completions.js';
import { facetsOf, fieldNamesIn } from './facets.js';
import { LocalCollection } from './local.js';
import { pageOf } from './page.js';

/** A config that was edited counts after this long. */
const CONFIG_LIFE_MS = 30_000;

function configOf(options: QueryOptions): QueryConfig {
  let last: { config: Config; at: number } | undefined;
  const load = async (): Promise<Config> => {
    if (!last || performance.now() - last.at > CONFIG_LIFE_MS) {
      const { loadConfig } = await import('../config/load.js');
      last = { config: await loadConfig(options), at: performance.now() };
    }
    return last.config;
  };
  return { isNamed: options.config !== undefined, load };
}

async function collectionOf(options: QueryOptions): Promise<Collection> {
  if (options.from === undefined)
    return new LocalCollection(indexFolderOf(options), configOf(options));
  const { RemoteCollection } = await import('./remote.js');
  return new RemoteCollection(options.from, configOf(options));
}

function checkCount(name: string, count: number | undefined, least = 0): void {
  if (count === undefined || (Number.isSafeInteger(count) && count >= least)) return;
  throw new MetamineError(
    'USAGE',
    `the ${name} must be a whole number, ${least} or more, not ${count}`,
  );
}

/**
 * Answers what a page that browses the index asks. Arguments and results can pass between threads.
 * An index that does not exist yet has no files. A fault in a query is thrown as a QueryFault.
 */
export class Browser {
  readonly #options: QueryOptions;
  #collection: Promise<Collection> | undefined;

  constructor(options: QueryOptions = {}) {
    this.#options = options;
  }

  async #ask<Answer>(
    empty: Answer,
    ask: (collection: Collection) => Promise<Answer>,
  ): Promise<Answer> {
    try {
      return await ask(await (this.#collection ??= collectionOf(this.#options)));
    } catch (error) {
      if (codeOf(error) !== 'NO_INDEX') throw error;
      return empty;
    }
  }

  async page(request: Answers.PageRequest): Promise<Answers.Page> {
    checkCount('limit', request.limit);
    checkCount('offset', request.offset);
    return this.#ask<Answers.Page>({ total: 0, hits: [] }, (collection) =>
      collection.read(request.q, sortNamesIn(request.sort ?? ''), (matches) =>
        pageOf(matches, request, collection, this.#options),
      ),
    );
  }

  async facets(request: Answers.FacetsRequest): Promise<Answers.Facets> {
    checkCount('limit', request.limit);
    const empty: Answers.Facets = Object.fromEntries(request.fields.map((name) => [name, []]));
    return this.#ask(empty, (collection) =>
      collection.read(request.q, fieldNamesIn(request.fields), (matches) =>
        facetsOf(matches, request),
      ),
    );
  }

  async map({ q, box, zoom }: Answers.MapRequest): Promise<Answers.MapAnswer> {
    if (![...box, zoom].every(Number.isFinite) || box[1] > box[3])
      throw new MetamineError(
        'USAGE',
        'a map needs a zoom, and a box of west, south, east and north in degrees',
      );
    const grid = new Grid(box, zoom);
    await this.#ask(undefined, (collection) =>
      collection.read(q, [], ({ listing }) =>
        listing.places((id, latitude, longitude) => grid.add(id, latitude, longitude)),
      ),
    );
    return grid.answer();
  }

  async complete(request: Answers.CompletionRequest): Promise<Answers.Completions> {
    checkCount('place of the caret', request.at);
    const empty: Answers.Completions = { start: request.at, end: request.at, items: [] };
    return this.#ask(empty, (collection) => complete(collection, request));
  }

  async duplicates(request: Answers.DuplicatesRequest): Promise<Answers.DuplicatesPage> {
    checkCount('limit', request.limit, 1);
    return this.#ask<Answers.DuplicatesPage>({ groups: [] }, (collection) =>
      collection.duplicates(request),
    );
  }

  async record(id: number): Promise<FileRecord | undefined> {
    if (!Number.isSafeInteger(id) || id < 0) return undefined;
    return this.#ask(undefined, (collection) => collection.record(id));
  }

  /** The ids of all matches, in no particular order. */
  ids(q: string): Promise<number[]> {
    return this.#ask<number[]>([], (collection) =>
      collection.read(q, [], ({ listing }) => listing.ids()),
    );
  }

  async close(): Promise<void> {
    await (await this.#collection)?.close();
  }
}
