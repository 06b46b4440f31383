/** Keeps the index equal to the disk in the watched folders. */
import type { WatcherName } from '../config/config.js';
import type { PassOptions } from '../crawl/pass-state.js';
import { isWithin } from '../fs/paths.js';
import type { Indexer } from '../indexer/indexer.js';
import { scanFolders } from '../indexer/jobs.js';
import type { ScanJob, ScanResult } from '../indexer/jobs.js';
import { codeOf, messageOf } from '../model/errors.js';
import { HintScheduler } from '../watch/hint-scheduler.js';
import { within } from '../watch/timing.js';
import { createWatcher, MANY_FILES } from '../watch/watchers/choose.js';
import type { HintSink, Watcher } from '../watch/watchers/watcher.js';
import type { Urgency } from '../workers/pool.js';
import type { Logger } from './logger.js';
import type { PauseGate } from './pause-gate.js';
import type { DaemonStatus } from './protocol.js';
import { WarnOnce } from './warn-once.js';
import { WatchedFolders } from './watched-folders.js';

const MOUNT_CHECK_MS = 1000;

/** How long changes that are under way may hold up a stop. The next start finds the rest. */
const LAST_CHANGES_MS = 1000;

export interface CoordinatorOptions {
  watcher: WatcherName;
  gate: PauseGate;
  log: Logger;
  /** Called when a scan of all the folders has ended well. */
  onScanned: () => void;
  /** Called when a folder may be within reach again. */
  onReturn: () => void;
}

export class WatchCoordinator {
  readonly #folders: WatchedFolders;
  readonly #indexer: Indexer;
  readonly #options: CoordinatorOptions;
  readonly #scheduler: HintScheduler;
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #warnings: WarnOnce;
  #watcher: Watcher | undefined;
  #background: Promise<unknown> | undefined;
  #mountCheck: Promise<unknown> | undefined;
  /** Why the last pass that failed did, until a later one has done its work. */
  #failure: { path: string; message: string } | undefined;
  #stopped = false;

  constructor(indexer: Indexer, options: CoordinatorOptions) {
    this.#indexer = indexer;
    this.#options = options;
    this.#warnings = new WarnOnce(options.log, indexer.roots);
    this.#folders = new WatchedFolders(indexer);
    const { disks } = indexer.roots;
    disks.listener = {
      returned: (points) => this.#lookAgain(this.#folders.partsOn(points)),
      overflow: () => {
        options.log.warn({}, 'more events came than the kernel may queue; comparing everything');
        this.#lookAgain();
      },
    };
    this.#scheduler = new HintScheduler({
      reconcile: (paths) =>
        this.#reconcile(
          paths,
          paths.some((path) => this.folders.includes(path)) ? 'background' : 'live',
        ),
      filesAt: (paths) => disks.filesAt(paths),
      overflow: () => this.#lookAgain(),
      isPaused: () => options.gate.isPaused,
    });
  }

  get folders(): string[] {
    return this.#folders.paths;
  }

  /** Whether the first scan, or a later comparison of everything, is under way. */
  get isScanning(): boolean {
    return this.#background !== undefined;
  }

  get status(): Omit<DaemonStatus, 'pid' | 'started' | 'paused' | 'stores'> {
    const { reconciler } = this.#indexer;
    const { name = '', polled = 0 } = this.#watcher ?? {};
    const queue = this.#scheduler.waiting + reconciler.waiting;
    return {
      watcher: name,
      watching: this.folders,
      polled,
      busy: reconciler.isBusy || this.#background !== undefined,
      queue,
      notAnswering: this.#folders.partsOn(this.#indexer.roots.disks.silent),
      error: this.#failure?.message,
    };
  }

  /** Watches folders that are adopted already. Their next scan enters them. */
  add(named: readonly string[]): Promise<void> {
    return this.#folders.add(named);
  }

  remove(folder: string): void {
    this.#folders.remove(folder);
    if (!this.#folders.holds(folder)) this.#watcher?.leave(folder);
  }

  /** Watches the roots that `metamine mv` has moved at their new paths. */
  async followMoves(): Promise<void> {
    this.#lookAgain(await this.#folders.movedFolders());
  }

  async start(): Promise<void> {
    await this.#chooseWatcher();
    this.#options.log.info({ folders: this.folders, watcher: this.#watcher?.name }, 'watching');
    this.#scanInBackground();
    this.#timers.push(
      setInterval(() => {
        if (this.#mountCheck) return;
        this.#mountCheck = this.#checkMounts()
          .catch((error: unknown) => this.#failed(error))
          .finally(() => (this.#mountCheck = undefined));
      }, MOUNT_CHECK_MS),
      setInterval(() => {
        // A pass that starts in a pause would take over from a `sync`, and then stand still.
        if (!this.#options.gate.isPaused) this.#scanInBackground();
      }, this.#indexer.config.watch.reconcile * 1000),
    );
  }

  async #chooseWatcher(): Promise<void> {
    const { watcher } = this.#options;
    const sink: HintSink = {
      hint: (path) => this.#scheduler.hint(path),
      recheck: async (folders) => {
        await this.#background;
        await this.#options.gate.wait();
        await this.#reconcile(folders, 'background');
      },
      exhausted: (folder, error) => this.#warnings.unwatchable(folder, error),
    };
    const { config, db, roots } = this.#indexer;
    this.#watcher = await createWatcher(sink, roots.disks, {
      watcher,
      poll: config.watch.poll,
      folders: this.folders,
      records: db.size,
    });
  }

  /** For every pass of the daemon, so that each folder is watched before it is listed. */
  readonly beforeListing: PassOptions['beforeListing'] = (folder) =>
    this.#folders.holds(folder) ? this.#watcher?.enter(folder) : undefined;

  /** Trusts nothing about these folders any more, not even their watches. */
  #lookAgain(folders?: string[]): void {
    if (!folders) this.#scheduler.clear();
    for (const folder of folders ?? this.folders) {
      this.#options.onReturn();
      this.#watcher?.leave(folder);
      if (this.#folders.holds(folder)) this.#scheduler.hint(folder);
    }
  }

  async #checkMounts(): Promise<void> {
    this.#lookAgain(this.#folders.changedMounts());
    this.#lookAgain(await this.#folders.changedFolders());
    const isOutgrown =
      this.#options.watcher === 'auto' &&
      this.#watcher?.name === 'chokidar' &&
      process.platform === 'linux';
    if (!isOutgrown || this.#indexer.db.size <= MANY_FILES || this.#stopped) return;
    const old = this.#watcher;
    await this.#chooseWatcher();
    this.#lookAgain();
    await old?.close();
  }

  #failed(error: unknown): false {
    if (!this.#stopped)
      this.#options.log.error(codeOf(error) ? {} : { err: error }, messageOf(error));
    return false;
  }

  #noteFailure([path = '/']: readonly string[], error: unknown): void {
    this.#failure = { path, message: messageOf(error) };
  }

  #noteSuccess(paths: readonly string[]): void {
    const failed = this.#failure?.path;
    if (failed === undefined || !paths.some((path) => isWithin(failed, path))) return;
    this.#failure = undefined;
    this.#options.log.info({}, 'indexing again');
  }

  async #reconcile(paths: string[], urgency: Urgency): Promise<boolean> {
    try {
      const { state, done } = await this.#indexer.reconcile(paths, {
        urgency,
        gate: this.#options.gate.wait,
        beforeListing: this.beforeListing,
      });
      await done;
      await this.#warnings.passEnded(state.offline, state.unreadable);
      await this.#indexer.roots.save();
      this.#noteSuccess(paths);
      return true;
    } catch (error) {
      this.#noteFailure(paths, error);
      return this.#failed(error);
    }
  }

  /** Compares folders with the index. If that fails, the daemon also tries again by itself. */
  async scan(folders: string[], job: ScanJob = {}): Promise<ScanResult> {
    try {
      const result = await scanFolders(this.#indexer, folders, {
        ...job,
        beforeListing: this.beforeListing,
      });
      await this.#warnings.passEnded(
        result.offline,
        result.unreadable.map(({ path, reason }) => [path, reason]),
      );
      this.#noteSuccess(folders);
      return result;
    } catch (error) {
      this.#noteFailure(folders, error);
      this.#scheduler.retry(folders);
      throw error;
    }
  }

  #scanInBackground(): void {
    this.#background ??= this.scan(this.folders, { gate: this.#options.gate.wait })
      .then(({ seen, mined, removed, failed, seconds }) => {
        this.#options.log.info({ seen, mined, removed, failed, seconds }, 'the index is current');
        this.#options.onScanned();
      })
      .catch((error: unknown) => this.#failed(error))
      .finally(() => (this.#background = undefined));
  }

  /** For a pass that failed after taking these paths over from the watcher's. */
  retry(paths: readonly string[]): void {
    this.#scheduler.retry(paths);
  }

  readonly isDoneUpTo = (time: number): boolean => this.#scheduler.isDoneUpTo(time);

  /** Goes on after a pause. */
  wake(): void {
    this.#scheduler.wake();
  }

  async stop(reason: unknown): Promise<void> {
    this.#stopped = true;
    this.#timers.forEach(clearInterval);
    await within(LAST_CHANGES_MS, this.#indexer.roots.disks.inEachThread('drain'));
    // The watches end with their threads, which a disk that hangs would keep this waiting for.
    void this.#watcher?.close();
    if (!this.#options.gate.isPaused) await within(LAST_CHANGES_MS, this.#scheduler.stop());
    else void this.#scheduler.stop();
    await this.#indexer.reconciler.stop(reason);
  }
}
