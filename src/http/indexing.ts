/** Keeps the index current for `serve`: through the daemon that runs, and as its stand-in while none does. */
import { setTimeout } from 'node:timers/promises';
import { indexFolderOf } from '../config/config.js';
import type { Config, IndexOptions } from '../config/config.js';
import { Roots } from '../crawl/roots.js';
import { askDaemon } from '../daemon/client.js';
import type { Daemon } from '../daemon/daemon.js';
import type { Logger } from '../daemon/logger.js';
import type { DaemonStatus, Link } from '../daemon/protocol.js';
import { codeOf, messageOf } from '../model/errors.js';

/** Between two looks at who has the index. A daemon that was given way to takes it well within that. */
const CHECK_MS = 2000;

/** Has the running daemon watch the folders too. Resolves once it has begun, as the scan may be long. */
export function handOver(index: string, folders: string[], signal?: AbortSignal): Promise<unknown> {
  const begun = new AbortController();
  signal?.addEventListener('abort', () => begun.abort(), { signal: begun.signal });
  const asking = { signal: begun.signal, onProgress: (): void => begun.abort() };
  return askDaemon(index, { command: 'scan', folders, watch: true }, asking)
    .catch((error: unknown) => {
      if (!begun.signal.aborted) throw error;
    })
    .finally(() => begun.abort());
}

export interface IndexingOptions {
  location: IndexOptions;
  config: Config;
  /** Absolute. With none, the config's roots are watched, else those of the index. */
  folders: string[];
  link: Link;
  log: Logger;
}

export class Indexing {
  readonly #options: IndexingOptions;
  readonly #index: string;
  readonly #stopper = new AbortController();
  #running: Promise<void> | undefined;
  #standIn: Daemon | undefined;
  #isWanted = false;
  /** Tells the daemon that has the folders from the next. */
  #daemonStarted: string | undefined;
  #lastFault: string | undefined;

  constructor(options: IndexingOptions) {
    this.#options = options;
    this.#index = indexFolderOf(options.location);
  }

  /** Resolves once the folders are being scanned or wait for another writer. Throws if they cannot be. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      const first = this.#check(resolve).catch((error: unknown) => {
        // An index that can only be read is still worth showing.
        if (this.#options.folders.length > 0 || codeOf(error) !== 'IO') throw error;
        this.#warn(error);
      });
      first.then(resolve, reject);
      this.#running = first.catch((error: unknown) => error).then(() => this.#keepChecking());
    });
  }

  async #keepChecking(): Promise<void> {
    const { signal } = this.#stopper;
    while (await setTimeout(this.#standIn ? 100 : CHECK_MS, true, { signal }).catch(() => false))
      await this.#check().catch((error: unknown) => this.#warn(error));
  }

  #warn(error: unknown): void {
    const fault = messageOf(error);
    if (fault !== this.#lastFault && !this.#stopper.signal.aborted)
      this.#options.log.warn({}, `the index is not kept current: ${fault}`);
    this.#lastFault = fault;
  }

  async #check(onWait?: () => void): Promise<void> {
    if (this.#standIn) {
      if (this.#isWanted || this.#standIn.hasLostIndex) await this.#stopStandIn();
      return;
    }
    const { signal } = this.#stopper;
    try {
      const answer = await askDaemon<DaemonStatus>(this.#index, { command: 'status' }, { signal });
      await (answer ? this.#useDaemon(answer.result) : this.#startStandIn(onWait));
    } catch (error) {
      // A daemon has stopped or started just now, which the next check finds.
      if (!['NO_DAEMON', 'INDEX_BUSY'].includes(codeOf(error) ?? '')) throw error;
    }
  }

  async #useDaemon({ pid, started }: DaemonStatus): Promise<void> {
    const { folders, log } = this.#options;
    if (this.#daemonStarted === started) return;
    if (folders.length > 0) await handOver(this.#index, folders, this.#stopper.signal);
    this.#daemonStarted = started;
    log.info({ pid }, 'the running daemon keeps the index current');
  }

  async #startStandIn(onWait?: () => void): Promise<void> {
    const { location, config, folders, link, log } = this.#options;
    if (folders.length + config.roots.length + new Roots(this.#index).all.length === 0)
      return this.#warn('no folder is named; name one, as in: metamine serve ~/Pictures');
    const { Daemon } = await import('../daemon/daemon.js');
    this.#isWanted = false;
    this.#standIn = await Daemon.start(folders, {
      ...location,
      logger: log,
      signal: this.#stopper.signal,
      giveWay: () => (this.#isWanted = true),
      onWait: (holder) => (log.info({ holder }, 'waiting for the index'), onWait?.()),
    });
    this.#standIn.link = link;
    this.#lastFault = undefined;
  }

  async #stopStandIn(): Promise<void> {
    const daemon = this.#standIn;
    this.#standIn = undefined;
    await daemon?.close();
  }

  async close(): Promise<void> {
    this.#stopper.abort();
    await this.#running;
    await this.#stopStandIn();
  }
}
