/** The daemon's work under one config. A reload ends it and starts another. */
import type { Config, WatcherName } from '../config/config.js';
import type { OutOfReach } from '../crawl/absence.js';
import type { IndexChange } from '../crawl/commit.js';
import type { IndexWriter } from '../db/writer.js';
import type { Move } from '../indexer/apply-moves.js';
import { Indexer } from '../indexer/indexer.js';
import { chooseFolders, forgetFolder, storeErrorsOf, withText } from '../indexer/jobs.js';
import type { ForgetResult, ScanProgress, ScanResult } from '../indexer/jobs.js';
import { updatePaths } from '../indexer/update-paths.js';
import { codeOf, messageOf, MetamineError } from '../model/errors.js';
import { within } from '../watch/timing.js';
import { SHORT_PATIENCE_MS } from '../workers/disk/disks.js';
import { ChangeReporter } from './change-reporter.js';
import { Flusher } from './flusher.js';
import type { Logger } from './logger.js';
import { IdleMemory, MUCH_WORK } from './memory.js';
import { OwnOutput } from './own-output.js';
import type { PauseGate } from './pause-gate.js';
import type { DaemonStatus, StatusAnswer } from './protocol.js';
import { TextKeeper } from './text-keeper.js';
import { WatchCoordinator } from './watch-coordinator.js';

export interface RuntimeOptions {
  index: string;
  /** The folders that were named. With none, the config's roots are watched, else those of the index. */
  folders: readonly string[];
  /** The real paths of the folders that `serve` has had watched too. They last through reloads. */
  added: Set<string>;
  watcher?: WatcherName;
  gate: PauseGate;
  log: Logger;
}

/** How long stores get at a stop. One that needs longer catches up at the next start. */
const LAST_FLUSH_MS = 8000;
const CLOSE_MS = 2000;

/** How often the chores look for work. */
const LOOK_MS = 2000;
const TIDY_MS = 60_000;
const THUMBNAILS_MS = 3_600_000;

/** While more files than this wait for the miners, text does not start. */
const MANY_WAITING = 500;

export class DaemonRuntime {
  readonly #indexer: Indexer;
  readonly #options: RuntimeOptions;
  readonly #coordinator: WatchCoordinator;
  readonly #flushers: Flusher[];
  readonly #text: TextKeeper;
  readonly #memory: IdleMemory;
  #reporter: ChangeReporter | undefined;
  readonly #timers: NodeJS.Timeout[] = [];

  private constructor(indexer: Indexer, options: RuntimeOptions) {
    const { gate, log, watcher = indexer.config.watch.watcher } = options;
    this.#indexer = indexer;
    this.#options = options;
    this.#flushers = indexer.feeds.map((feed) => new Flusher(feed, indexer, log));
    this.#memory = new IdleMemory(indexer);
    const onWork = (amount: number): void => this.#memory.noteWork(amount);
    const isHeld = (): boolean =>
      gate.isPaused || this.#coordinator.isScanning || indexer.reconciler.waiting > MANY_WAITING;
    this.#text = new TextKeeper(indexer.text, { log, isHeld, onWork });
    const touch = (count: number): void => {
      onWork(count);
      this.#text.touch();
      for (const flusher of this.#flushers) flusher.touch();
    };
    indexer.listener.afterCommit = touch;
    this.#coordinator = new WatchCoordinator(indexer, {
      watcher,
      gate,
      log,
      onReturn: () => this.#text.retrySoon(),
      onScanned: () => {
        this.#text.retrySoon();
        touch(MUCH_WORK);
      },
    });
  }

  static async start(config: Config, options: RuntimeOptions): Promise<DaemonRuntime> {
    const indexer = await Indexer.open(options.index, config, {
      patienceMs: SHORT_PATIENCE_MS,
      isLongLived: true,
    });
    const runtime = new DaemonRuntime(indexer, options);
    try {
      const chosen = await chooseFolders(indexer, options.folders, 'watch');
      const added = [...options.added].filter((folder) => indexer.roots.holding(folder));
      await runtime.#coordinator.add([...(runtime.#named ?? chosen), ...added]);
      await runtime.#coordinator.start();
    } catch (error) {
      await indexer.close();
      throw error;
    }
    runtime.#every(TIDY_MS, () => indexer.tidy());
    runtime.#every(THUMBNAILS_MS, () => indexer.removeOldThumbnails());
    runtime.#every(LOOK_MS, () => runtime.#memory.look(runtime.#text.isBusy));
    runtime.#every(LOOK_MS, () => runtime.#text.look());
    runtime.#every(LOOK_MS, () => runtime.#flushers.forEach(({ text }) => text.look()));
    return runtime;
  }

  /** The folders that the command or the config names. Without any, every root is watched. */
  get #named(): readonly string[] | undefined {
    return [this.#options.folders, this.config.roots].find((named) => named.length > 0);
  }

  #every(ms: number, chore: () => void | Promise<void>): void {
    const failed = (error: unknown): void => this.#options.log.error({}, messageOf(error));
    this.#timers.push(setInterval(() => void Promise.resolve().then(chore).catch(failed), ms));
  }

  get config(): Config {
    return this.#indexer.config;
  }

  get db(): IndexWriter {
    return this.#indexer.db;
  }

  reportChanges(isWanted: () => boolean, report: (change: IndexChange) => void): void {
    const reporter = (this.#reporter = new ChangeReporter(report, this.#coordinator.isDoneUpTo));
    const output = new OwnOutput(this.#indexer.roots.disks, (path) =>
      this.#options.log.info(
        { path },
        'this file receives the change events, so its growth is not among them',
      ),
    );
    this.#indexer.listener.changes = {
      isWanted,
      report: (change) => void (output.isEcho(change) || reporter.add(change)),
    };
  }

  get status(): Omit<DaemonStatus, 'pid' | 'started'> {
    const stores = this.#flushers.map((flusher) => flusher.status);
    const watching = this.#coordinator.status;
    return {
      config: this.config.file,
      ...watching,
      busy: watching.busy || this.#text.isBusy || this.#flushers.some(({ text }) => text.isBusy),
      paused: this.#options.gate.isPaused,
      stores,
    };
  }

  get textStatus(): StatusAnswer['text'] {
    return { isOn: this.config.text !== false, error: this.#text.error };
  }

  /** By root. One that takes longer than a person would wait counts as silent. */
  async outOfReach(): Promise<Record<string, OutOfReach[]>> {
    const { roots } = this.#indexer;
    const found: Record<string, OutOfReach[]> = {};
    const looks = roots.all.map(async (root) => {
      found[root.path] = [{ path: root.path, cause: 'silent' }];
      found[root.path] = await roots.outOfReachIn(root);
    });
    await within(2 * SHORT_PATIENCE_MS, Promise.allSettled(looks));
    return found;
  }

  /** Brings the listeners and the stores up to date. */
  #flush(): Promise<string[]> {
    this.#reporter?.flush();
    return storeErrorsOf(this.#flushers.map((flusher) => flusher.flush()));
  }

  #sendText(): Promise<string[]> {
    return storeErrorsOf(this.#flushers.map(({ text }) => text.flush()));
  }

  /** Compares everything, as only that also covers polled folders and changes that raise no event. */
  async sync(): Promise<void> {
    await this.#coordinator.scan(this.#coordinator.folders);
    const errors = await this.#flush();
    await this.#text.flush().catch((error: unknown) => {
      if (codeOf(error) === 'NO_DAEMON') throw error;
      errors.push(`its text is not: ${messageOf(error)}`);
    });
    errors.push(...(await this.#sendText()));
    if (errors.length > 0)
      throw new MetamineError('STORE', `the index is current, but ${errors.join('; ')}`);
  }

  async scan(
    named: string[],
    onProgress: (progress: ScanProgress) => void,
    { watch = false, text = true } = {},
  ): Promise<ScanResult> {
    const folders = await chooseFolders(this.#indexer, named, 'scan');
    // A named folder is watched again after `forget` and `scan`.
    const given = [...named, ...folders];
    const isScanned = (folder: string): boolean => given.includes(folder);
    if (watch) for (const folder of folders) this.#options.added.add(folder);
    await this.#coordinator.add(watch ? named : (this.#named?.filter(isScanned) ?? folders));
    const result = await this.#coordinator.scan(folders, { onProgress });
    const stored = { ...result, storeErrors: await this.#flush() };
    if (!text) return stored;
    const whole = await withText(this.#indexer, stored, onProgress, (round) =>
      this.#text.flush(round),
    );
    return { ...whole, storeErrors: [...whole.storeErrors, ...(await this.#sendText())] };
  }

  update(paths: string[], moves?: Move[]): Promise<void> {
    return this.#text.afterEdit(() => this.#update(paths, moves));
  }

  async #update(paths: string[], moves?: Move[]): Promise<void> {
    const { beforeListing } = this.#coordinator;
    try {
      await updatePaths(this.#indexer, paths, { urgency: 'asked', moves, beforeListing });
    } catch (error) {
      this.#coordinator.retry(paths);
      throw error;
    }
    if (moves?.length) await this.#coordinator.followMoves();
  }

  async forget(folder: string): Promise<ForgetResult> {
    const result = await this.#text.afterEdit(async () => {
      const forgotten = await forgetFolder(this.#indexer, folder);
      this.#coordinator.remove(forgotten.folder);
      return forgotten;
    });
    await this.#indexer.removeOldThumbnails();
    return { ...result, storeErrors: await this.#flush() };
  }

  pause(): void {
    this.#text.pause();
  }

  wake(): void {
    this.#text.touch();
    this.#coordinator.wake();
  }

  /** Commits what is finished, gives the stores their last turn, and closes the index. */
  async stop(): Promise<void> {
    const reason = new MetamineError('NO_DAEMON', 'the daemon stopped before it answered');
    this.#timers.forEach(clearInterval);
    this.#text.stop(reason);
    await this.#coordinator.stop(reason);
    if (!(await within(LAST_FLUSH_MS, this.#flush())))
      this.#options.log.warn({}, 'a store is too slow to finish; it catches up at the next start');
    for (const flusher of this.#flushers) flusher.stop(reason);
    await this.#indexer.text.settled();
    await within(CLOSE_MS, this.#indexer.close());
  }
}
