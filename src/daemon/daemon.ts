import { EventEmitter } from 'node:events';
import { indexFolderOf } from '../config/config.js';
import type { Config, IndexOptions, WatcherName } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import type { IndexChange } from '../crawl/commit.js';
import { IndexWriter } from '../db/writer.js';
import type { CompactResult } from '../db/writer.js';
import { expandPath } from '../fs/resolve-path.js';
import { lockOrAsk } from '../indexer/folder.js';
import { checkPlugins } from '../indexer/indexer.js';
import type { ScanProgress } from '../indexer/jobs.js';
import { REMOTE_INDEX_REMEDY, remoteIndexWarning } from '../indexer/remote-index.js';
import { setupThrough } from '../indexer/setup.js';
import { codeOf, messageOf, MetamineError } from '../model/errors.js';
import { onUpgrade, upgradeLog } from '../model/upgrade-progress.js';
import { Disks, SHORT_PATIENCE_MS } from '../workers/disk/disks.js';
import { Pool } from '../workers/pool.js';
import { askDaemon } from './client.js';
import { indexFilesOf } from './index-files.js';
import type { IndexFiles } from './index-files.js';
import { SILENT } from './logger.js';
import type { Logger } from './logger.js';
import { PauseGate } from './pause-gate.js';
import type { DaemonStatus, Link, Request, StatusAnswer } from './protocol.js';
import { ReaderWatch } from './reader-watch.js';
import { DaemonRuntime } from './runtime.js';
import type { RuntimeOptions } from './runtime.js';
import { serve } from './server.js';

export interface WatchOptions extends IndexOptions {
  /** Overrides the config's `watch.watcher`. */
  watcher?: WatcherName;
  /** Where to log; a pino logger fits. By default nothing is logged. */
  logger?: Logger;
  /** Stops the wait for another writer of the index. */
  signal?: AbortSignal;
  /** Called once if another process is writing the index, which the daemon then waits for. */
  onWait?: (holder: string) => void;
  /** @internal Makes this a stand-in, which is to be closed when this is called: a daemon wants to start. */
  giveWay?: () => void;
}

/** A running daemon. It emits `change` for each change to the index, once that is durable. */
export interface Watch extends EventEmitter<{ change: [IndexChange] }> {
  /** Resolves once every change made before the call is in the index, the stores and the text. */
  sync(): Promise<void>;
  /** Stops mining. Changes are still noted, and are taken up by `resume`. */
  pause(): void;
  resume(): void;
  /** Applies the config anew. If that is invalid, this throws and the old one stays. */
  reload(): Promise<void>;
  /** Commits what is finished, finishes the stores, and releases the index. */
  close(): Promise<void>;
}

const INDEX_CHECK_MS = 1000;

/** Whether the running daemon is the stand-in of `metamine serve`, which then stops. */
async function givesWay(index: string, options: WatchOptions): Promise<boolean> {
  try {
    return (await askDaemon<boolean>(index, { command: 'give-way' }, options))?.result ?? true;
  } catch (error) {
    // An older daemon does not know the request.
    if (codeOf(error) !== 'USAGE') throw error;
    return false;
  }
}

/** Waits for a scan that holds the index, but not for another daemon. */
async function lockIndex(index: string, options: WatchOptions): Promise<() => void> {
  const turn = await lockOrAsk(index, 'watch', options, async () => {
    const answer = await askDaemon<DaemonStatus>(index, { command: 'status' }, options);
    return answer && !options.giveWay && (await givesWay(index, options)) ? undefined : answer;
  });
  if ('release' in turn) return turn.release;
  throw new MetamineError(
    'INDEX_BUSY',
    `a daemon (process ${turn.answer.result.pid}) is watching with the index ${index} already`,
  );
}

export class Daemon extends EventEmitter<{ change: [IndexChange] }> implements Watch {
  /** Of the web server in this process, for whoever may use the control socket. */
  link: Link | undefined;
  readonly #location: WatchOptions;
  readonly #options: RuntimeOptions;
  readonly #started = new Date().toISOString();
  /** Requests wait here while the daemon starts or reloads. */
  #runtime: Promise<DaemonRuntime>;
  #release: () => void;
  readonly #stopLoggingUpgrades: () => void;
  #closed: Promise<void> | undefined;
  #indexCheck: NodeJS.Timeout | undefined;
  #files: IndexFiles | undefined;
  #hasLostIndex = false;

  private constructor(
    config: Config,
    location: WatchOptions,
    options: RuntimeOptions,
    release: () => void,
  ) {
    super();
    this.#location = location;
    this.#options = options;
    this.#release = release;
    this.#stopLoggingUpgrades = onUpgrade(upgradeLog((line) => options.log.info({}, line)));
    this.#runtime = this.#startRuntime(config);
  }

  static async start(folders: readonly string[], options: WatchOptions): Promise<Daemon> {
    const index = indexFolderOf(options);
    const config = await loadConfig(options);
    const unlock = await lockIndex(index, options);
    const { watcher, logger: log = SILENT } = options;
    const remote = remoteIndexWarning(index);
    if (remote) log.warn({}, `${remote}; ${REMOTE_INDEX_REMEDY}`);
    const daemon = new Daemon(
      config,
      options,
      {
        index,
        folders: folders.map((folder) => expandPath(folder)),
        added: new Set(),
        watcher,
        log,
        gate: new PauseGate(),
      },
      unlock,
    );
    const serving = serve(index, (request, onProgress) => daemon.#handle(request, onProgress)).then(
      (stopServing) => {
        daemon.#release = () => (stopServing(), unlock());
      },
    );
    const failure = (await Promise.allSettled([daemon.#runtime, serving])).find(
      (result) => result.status === 'rejected',
    );
    if (!failure) return daemon.#watchIndex();
    await daemon.close();
    throw failure.reason;
  }

  /** With its files gone, the daemon would write where nobody can read, and hold no lock. */
  #watchIndex(): this {
    const { index, log } = this.#options;
    const files = (this.#files = indexFilesOf(index));
    const readers = new ReaderWatch(
      async () => (await this.#current()).db,
      () => this.#compact(),
      log,
    );
    this.#indexCheck = setInterval(() => {
      const lost = files.firstLost();
      if (lost === undefined) return void readers.check();
      log.error({}, `${lost} was deleted or replaced; the daemon stops, and must be started again`);
      this.#hasLostIndex = true;
      this.close().catch((error: unknown) => log.error({}, messageOf(error)));
    }, INDEX_CHECK_MS);
    return this;
  }

  get hasLostIndex(): boolean {
    return this.#hasLostIndex;
  }

  /** What keeps the index from being current, in a line for the service manager. */
  async trouble(): Promise<string | undefined> {
    const { error, notAnswering = [] } = (await this.#current()).status;
    if (error) return `Not indexing: ${error}`;
    return notAnswering.length > 0
      ? `Watching; no answer from ${notAnswering.join(', ')}`
      : undefined;
  }

  async #startRuntime(config: Config): Promise<DaemonRuntime> {
    const runtime = await DaemonRuntime.start(config, this.#options);
    runtime.reportChanges(
      () => this.listenerCount('change') > 0,
      // A listener that throws must not fail the pass whose change it heard of.
      (change) => queueMicrotask(() => this.emit('change', change)),
    );
    return runtime;
  }

  async #current(): Promise<DaemonRuntime> {
    const runtime = await this.#runtime.catch(() => undefined);
    if (!runtime || this.#closed) throw new MetamineError('NO_DAEMON', 'the daemon has stopped');
    return runtime;
  }

  async #handle(request: Request, onProgress: (progress: ScanProgress) => void): Promise<unknown> {
    const runtime = await this.#current();
    switch (request.command) {
      case 'status': {
        const outOfReach = await runtime.outOfReach();
        // A runtime that was stopped meanwhile has closed its index, and given up on its disks.
        if (runtime !== (await this.#current())) return this.#handle(request, onProgress);
        const own = { pid: process.pid, started: this.#started };
        return {
          ...own,
          outOfReach,
          ...runtime.status,
          text: runtime.textStatus,
        } satisfies StatusAnswer;
      }
      case 'pause':
      case 'resume':
      case 'sync':
        return this[request.command]();
      case 'compact':
        return this.#compact({ withText: true });
      case 'link':
        return this.link;
      case 'give-way':
        this.#location.giveWay?.();
        return this.#location.giveWay !== undefined;
      case 'scan':
        return runtime.scan(request.folders, onProgress, request);
      case 'update':
        return runtime.update(request.paths, request.moves);
      case 'forget':
        return runtime.forget(request.folder);
      default:
        throw new MetamineError(
          'USAGE',
          'the daemon does not know this request; restart it after an upgrade',
        );
    }
  }

  async sync(): Promise<void> {
    for (;;) {
      const runtime = await this.#current();
      try {
        return await runtime.sync();
      } catch (error) {
        // A reload ends the passes of the old config, and the new one takes the wait over.
        if (runtime === (await this.#current())) throw error;
      }
    }
  }

  pause(): void {
    this.#options.gate.pause();
    this.#options.log.info({}, 'paused');
    this.#runtime.then(
      (runtime) => runtime.pause(),
      () => undefined,
    );
  }

  resume(): void {
    this.#options.gate.resume();
    this.#options.log.info({}, 'resumed');
    this.#runtime.then(
      (runtime) => runtime.wake(),
      () => undefined,
    );
  }

  async reload(): Promise<void> {
    const config = await loadConfig(this.#location);
    const disks = new Disks({ patienceMs: SHORT_PATIENCE_MS });
    const pool = new Pool(await setupThrough(disks, config, this.#options.index), { threads: 1 });
    await checkPlugins(config, pool, disks).finally(() =>
      Promise.all([pool.close(), disks.close()]),
    );
    await this.#current();
    let failure: { error: unknown } | undefined;
    this.#runtime = this.#runtime.then(async (old) => {
      await old.stop();
      return this.#startRuntime(config).catch((error: unknown) => {
        failure = { error };
        return this.#startRuntime(old.config);
      });
    });
    await this.#runtime;
    if (failure) throw failure.error;
  }

  /** Like a reload, this ends the work under way, and the next start takes it up again. */
  async #compact({ withText = false } = {}): Promise<CompactResult> {
    (await this.#current()).db.requireRoomToCompact();
    const { index } = this.#options;
    const compact = async (): Promise<CompactResult> => ({
      ...(await IndexWriter.compact(index)),
      text: withText
        ? await (await import('../fulltext/compact.js')).compactText(index)
        : undefined,
    });
    const before = this.#runtime;
    const compacted = before.then(async (old) => {
      await old.stop();
      return this.#files?.replacing(compact) ?? compact();
    });
    this.#runtime = Promise.allSettled([compacted]).then(async () =>
      this.#startRuntime((await before).config),
    );
    await this.#runtime.catch((error: unknown) => {
      this.#options.log.error({}, `the daemon cannot go on: ${messageOf(error)}`);
      this.#hasLostIndex = true;
      throw error;
    });
    return compacted;
  }

  /** Whether the daemon can still do its work. Not so after a reload that could not even restore the old config. */
  isAlive(): Promise<boolean> {
    return this.#current().then(
      () => true,
      () => false,
    );
  }

  close(): Promise<void> {
    clearInterval(this.#indexCheck);
    return (this.#closed ??= this.#runtime
      .then(
        (runtime) => runtime.stop(),
        () => undefined,
      )
      .finally(() => {
        this.#stopLoggingUpgrades();
        this.#release();
      }));
  }
}
