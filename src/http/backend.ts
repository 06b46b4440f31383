/** What the routes work with. The server's own thread only reads single records and the change log. */
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { indexFolderOf } from '../config/config.js';
import type { Config, ServeSettings } from '../config/config.js';
import type { Logger } from '../daemon/logger.js';
import { OpenIndex } from '../workspace/open-index.js';
import type { QueryOptions } from '../workspace/search.js';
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

const QUERIES = {
  usual: Math.max(2, Math.min(availableParallelism(), 4)),
  most: 6,
  graceMs: 3000,
  deadlineMs: LIMITS.queryTime,
};

/** An edit that is stopped finishes its file, and brings the index up to date. */
const EDITS = { usual: 1, most: 1, graceMs: 15_000, endsOrderly: true };

export class Backend {
  readonly queries: ProcessPool;
  /** Undefined if the server is read-only. */
  readonly editPools: EditPools | undefined;
  readonly files: IndexedFiles;
  readonly thumbnails: Thumbnails;
  readonly events: Events;
  readonly #index: OpenIndex;
  readonly #about: Omit<ServerStatus, keyof IndexStatus>;

  constructor(options: QueryOptions, config: Config, settings: ServeSettings, log: Logger) {
    const remote = options.from !== undefined;
    const readOnly = remote || settings.readOnly === true;
    const index = (this.#index = new OpenIndex(indexFolderOf(options)));
    const queries = (this.queries = new ProcessPool(options, QUERIES));
    this.editPools = readOnly
      ? undefined
      : { edits: new ProcessPool(options, EDITS), dryRuns: new ProcessPool(options, EDITS) };
    this.files = new IndexedFiles(index, remote ? queries : undefined);
    this.thumbnails = new Thumbnails(index.folder, config, log);
    this.events = new Events(
      remote ? remoteChanges(queries) : localChanges(index),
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
    ...(JSON.parse(await this.queries.run('status', null)) as IndexStatus),
  });

  async close(): Promise<void> {
    this.events.close();
    const { edits, dryRuns } = this.editPools ?? {};
    await Promise.all(
      [this.queries, edits, dryRuns, this.files, this.thumbnails].map(async (part) =>
        part?.close(),
      ),
    );
    await this.#index.close();
  }
}
