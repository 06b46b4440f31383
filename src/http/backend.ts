/** What the routes work with. The server's own thread only reads single records and the change log. */
import { createRequire } from 'node:module';
import { indexFolderOf } from '../config/config.js';
import type { Config, ServeSettings } from '../config/config.js';
import type { Logger } from '../daemon/logger.js';
import { messageOf } from '../model/errors.js';
import { OpenIndex } from '../workspace/open-index.js';
import type { QueryOptions } from '../workspace/search.js';
import { HttpError } from './faults.js';
import { IndexedFiles } from './indexed-files.js';
import { LIMITS } from './limits.js';
import { localChanges, remoteChanges } from './live/changes.js';
import { Events } from './live/events.js';
import type { ServerStatus } from './messages.js';
import type { EditPools } from './routes/edits.js';
import { ProcessPool } from './tasks/process-pool.js';
import type { IndexStatus } from './tasks/status.js';
import { Thumbnails } from './thumbnails.js';

export const { version: VERSION } = createRequire(import.meta.url)('metamine/package.json') as {
  version: string;
};

/** The page asks for its hits and its facets at once. Each further process would hold the columns again. */
const QUERIES = { usual: 2, most: 6, staysIdle: true, graceMs: 3000, deadlineMs: LIMITS.queryTime };

/** Apart from the queries, so that no number of slow ones holds up the status or the events. */
const STATUS = { usual: 1, most: 2, graceMs: 3000, deadlineMs: LIMITS.queryTime };

/** An edit that is stopped finishes its file, and brings the index up to date. */
const EDITS = { usual: 1, most: 1, graceMs: 15_000, endsOrderly: true };

export class Backend {
  readonly queries: ProcessPool;
  /** Undefined if the server is read-only. */
  readonly editPools: EditPools | undefined;
  readonly files: IndexedFiles;
  readonly thumbnails: Thumbnails;
  readonly events: Events;
  readonly #statusPool: ProcessPool;
  readonly #log: Logger;
  readonly #index: OpenIndex;
  readonly #about: Omit<ServerStatus, keyof IndexStatus>;

  constructor(options: QueryOptions, config: Config, settings: ServeSettings, log: Logger) {
    const remote = options.from !== undefined;
    const readOnly = remote || settings.readOnly === true;
    const index = (this.#index = new OpenIndex(indexFolderOf(options)));
    const queries = (this.queries = new ProcessPool(options, QUERIES));
    this.#statusPool = new ProcessPool(options, STATUS);
    this.#log = log;
    this.editPools = readOnly
      ? undefined
      : { edits: new ProcessPool(options, EDITS), dryRuns: new ProcessPool(options, EDITS) };
    this.files = new IndexedFiles(index, remote ? queries : undefined);
    this.thumbnails = new Thumbnails(index.folder, config, log);
    this.events = new Events(
      remote ? remoteChanges(this.#statusPool) : localChanges(index),
      this.status,
      log,
    );
    this.#about = {
      version: VERSION,
      readOnly,
      remote,
      fields: config.fields,
      tiles: settings.tiles,
    };
  }

  readonly status = async (): Promise<ServerStatus> => ({
    ...this.#about,
    ...(JSON.parse(await this.#statusPool.run('status', null)) as IndexStatus),
  });

  /** Throws if the database of `from` cannot be used. The index is read ahead in the background. */
  async prepare(): Promise<void> {
    if (this.#about.remote) return void (await this.#statusPool.run('revision', null));
    const readAhead = Array.from({ length: QUERIES.usual }, () =>
      this.queries.run('readAhead', null, { isPreparation: true }),
    );
    Promise.all(readAhead).catch((error: unknown) => {
      const isStopping = error instanceof HttpError && error.fault.code === 'INTERRUPTED';
      if (!isStopping) this.#log.warn({}, `cannot read the index ahead: ${messageOf(error)}`);
    });
  }

  async close(): Promise<void> {
    this.events.close();
    const { edits, dryRuns } = this.editPools ?? {};
    await Promise.all(
      [this.queries, this.#statusPool, edits, dryRuns, this.files, this.thumbnails].map(
        async (part) => part?.close(),
      ),
    );
    await this.#index.close();
  }
}
