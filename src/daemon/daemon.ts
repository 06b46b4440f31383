import { EventEmitter } from 'node:events';
import { expandPath, indexFolderOf } from '../config/config.js';
import type { Config, WatcherName, IndexOptions } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import type { IndexChange } from '../crawl/committer.js';
import { lockOrAsk } from '../indexer/folder.js';
import { checkPlugins } from '../indexer/indexer.js';
import type { ScanProgress } from '../indexer/jobs.js';
import { setupOf } from '../indexer/setup.js';
import { Pool } from '../workers/pool.js';
import { MetamineError } from '../model/errors.js';
import { askDaemon } from './client.js';
import { Gate } from './pause-gate.js';
import { SILENT } from './logger.js';
import type { Logger } from './logger.js';
import type { DaemonStatus, Request } from './protocol.js';
import { serve } from './server.js';
import { Shift } from './runtime.js';
import type { ShiftOptions } from './runtime.js';

export interface WatchOptions extends IndexOptions {
  /** Overrides the config's `watch.watcher`. */
  watcher?: WatcherName;
  /** Where to log; a pino logger fits. By default nothing is logged. */
  logger?: Logger;
  /** Stops the wait for another writer of the index. */
  signal?: AbortSignal;
  /** Called once if another process is writing the index, which the daemon then waits for. */
  onWait?: (holder: string) => void;
}

/** A running daemon. It emits `change` for each change to the index, once that is durable. */
export interface Watch extends EventEmitter<{ change: [IndexChange] }> {
  /** Resolves once every change made before the call is in the index and the stores. */
  sync(): Promise<void>;
  /** Stops mining. Changes are still noted, and are taken up by `resume`. */
  pause(): void;
  resume(): void;
  /** Applies the config anew. If that is invalid, this throws and the old one stays. */
  reload(): Promise<void>;
  /** Commits what is finished, finishes the stores, and releases the index. */
  close(): Promise<void>;
}

/** Waits for a scan that holds the index, but not for another daemon. */
async function lockIndex(index: string, options: WatchOptions): Promise<() => void> {
  const turn = await lockOrAsk(index, 'watch', options, () =>
    askDaemon<DaemonStatus>(index, { command: 'status' }, options),
  );
  if ('release' in turn) return turn.release;
  throw new MetamineError(
    'INDEX_BUSY',
    `a daemon (process ${turn.answer.result.pid}) is watching with the index ${index} already`,
  );
}

export class Daemon extends EventEmitter<{ change: [IndexChange] }> implements Watch {
  readonly #location: IndexOptions;
  readonly #options: ShiftOptions;
  readonly #started = new Date().toISOString();
  /** Requests wait here while the daemon starts or reloads. */
  #shift: Promise<Shift>;
  #release: () => void;
  #closed: Promise<void> | undefined;

  private constructor(
    config: Config,
    location: IndexOptions,
    options: ShiftOptions,
    release: () => void,
  ) {
    super();
    this.#location = location;
    this.#options = options;
    this.#release = release;
    this.#shift = this.#startShift(config);
  }

  static async start(folders: readonly string[], options: WatchOptions): Promise<Daemon> {
    const index = indexFolderOf(options);
    const config = await loadConfig(options);
    const unlock = await lockIndex(index, options);
    const { watcher, logger: log = SILENT } = options;
    const daemon = new Daemon(
      config,
      options,
      {
        index,
        folders: folders.map((folder) => expandPath(folder)),
        watcher,
        log,
        gate: new Gate(),
      },
      unlock,
    );
    const serving = serve(index, (request, onProgress) => daemon.#handle(request, onProgress)).then(
      (stopServing) => {
        daemon.#release = () => (stopServing(), unlock());
      },
    );
    const failure = (await Promise.allSettled([daemon.#shift, serving])).find(
      (result) => result.status === 'rejected',
    );
    if (!failure) return daemon;
    await daemon.close();
    throw failure.reason;
  }

  async #startShift(config: Config): Promise<Shift> {
    const shift = await Shift.start(config, this.#options);
    shift.reportChanges(
      () => this.listenerCount('change') > 0,
      // A listener that throws must not fail the pass whose change it heard of.
      (change) => queueMicrotask(() => this.emit('change', change)),
    );
    return shift;
  }

  async #current(): Promise<Shift> {
    const shift = await this.#shift.catch(() => undefined);
    if (!shift || this.#closed) throw new MetamineError('NO_DAEMON', 'the daemon has stopped');
    return shift;
  }

  async #handle(request: Request, onProgress: (progress: ScanProgress) => void): Promise<unknown> {
    const shift = await this.#current();
    switch (request.command) {
      case 'status':
        return { pid: process.pid, started: this.#started, ...shift.status } satisfies DaemonStatus;
      case 'pause':
      case 'resume':
      case 'sync':
        return this[request.command]();
      case 'scan':
        return shift.scan(request.folders, onProgress);
      case 'update':
        return shift.update(request.paths, request.moves);
      case 'forget':
        return shift.forget(request.folder);
      default:
        throw new MetamineError(
          'USAGE',
          'the daemon does not know this request; restart it after an upgrade',
        );
    }
  }

  async sync(): Promise<void> {
    for (;;) {
      const shift = await this.#current();
      try {
        return await shift.sync();
      } catch (error) {
        // A reload ends the passes of the old config, and the new one takes the wait over.
        if (shift === (await this.#current())) throw error;
      }
    }
  }

  pause(): void {
    this.#options.gate.pause();
    this.#options.log.info({}, 'paused');
  }

  resume(): void {
    this.#options.gate.resume();
    this.#options.log.info({}, 'resumed');
    this.#shift.then(
      (shift) => shift.wake(),
      () => undefined,
    );
  }

  async reload(): Promise<void> {
    const config = await loadConfig(this.#location);
    const pool = new Pool(setupOf(config, this.#options.index), { threads: 1 });
    await checkPlugins(config, pool).finally(() => pool.close());
    await this.#current();
    let failure: { error: unknown } | undefined;
    this.#shift = this.#shift.then(async (old) => {
      await old.stop();
      return this.#startShift(config).catch((error: unknown) => {
        failure = { error };
        return this.#startShift(old.config);
      });
    });
    await this.#shift;
    if (failure) throw failure.error;
  }

  /** Whether the daemon can still do its work. Not so after a reload that could not even restore the old config. */
  isAlive(): Promise<boolean> {
    return this.#current().then(
      () => true,
      () => false,
    );
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#shift
      .then(
        (shift) => shift.stop(),
        () => undefined,
      )
      .finally(() => this.#release()));
  }
}
