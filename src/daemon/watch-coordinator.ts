/** Keeps the index equal to the disk in the watched folders. */
import type { WatcherName } from '../config/config.js';
import type { PassOptions } from '../crawl/pass-state.js';
import { isWithin } from '../fs/paths.js';
import type { Indexer } from '../indexer/indexer.js';
import { scanFolders } from '../indexer/jobs.js';
import type { ScanJob, ScanResult } from '../indexer/jobs.js';
import { codeOf, messageOf } from '../model/errors.js';
import { HintScheduler } from '../watch/hint-scheduler.js';
import { MountMonitor } from '../watch/mount-monitor.js';
import { within } from '../watch/timing.js';
import { createWatcher, MANY_FILES } from '../watch/watchers/choose.js';
import type { HintSink, Watcher } from '../watch/watchers/watcher.js';
import type { Urgency } from '../workers/pool.js';
import type { Logger } from './logger.js';
import type { PauseGate } from './pause-gate.js';
import { WarnOnce } from './warn-once.js';

const MOUNT_CHECK_MS = 1000;

/** How long changes that are under way may hold up a stop. The next start finds the rest. */
const LAST_CHANGES_MS = 1000;

export interface CoordinatorOptions {
  watcher: WatcherName;
  gate: PauseGate;
  log: Logger;
  /** Called when a scan of all the folders has ended well. */
  onScanned: () => void;
}

export class WatchCoordinator {
  /** The watched folders as they were named, each with its real path. */
  readonly #folders = new Map<string, string>();
  readonly #indexer: Indexer;
  readonly #options: CoordinatorOptions;
  readonly #scheduler: HintScheduler;
  readonly #mountMonitor: MountMonitor;
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #warnings: WarnOnce;
  #watcher: Watcher | undefined;
  #background: Promise<unknown> | undefined;
  #stopped = false;

  constructor(indexer: Indexer, options: CoordinatorOptions) {
    this.#indexer = indexer;
    this.#options = options;
    this.#warnings = new WarnOnce(options.log, indexer.roots);
    this.#mountMonitor = new MountMonitor(indexer.roots);
    this.#scheduler = new HintScheduler({
      reconcile: (paths) =>
        this.#reconcile(
          paths,
          paths.some((path) => this.folders.includes(path)) ? 'background' : 'live',
        ),
      overflow: () => this.#lookAgain(),
      isPaused: () => options.gate.isPaused,
    });
  }

  get folders(): string[] {
    return [...new Set(this.#folders.values())];
  }

  get status(): {
    watcher: string;
    watching: string[];
    polled: number;
    busy: boolean;
    queue: number;
  } {
    const { reconciler } = this.#indexer;
    const { name = '', polled = 0 } = this.#watcher ?? {};
    const queue = this.#scheduler.waiting + reconciler.waiting;
    return {
      watcher: name,
      watching: this.folders,
      polled,
      busy: reconciler.isBusy || this.#background !== undefined,
      queue,
    };
  }

  /** Watches folders that are adopted already. Their next scan enters them. */
  add(named: readonly string[]): void {
    for (const folder of named) this.#folders.set(folder, this.#indexer.roots.resolve(folder));
    this.#mountMonitor.changedAmong(named);
  }

  remove(folder: string): void {
    for (const [named, path] of this.#folders)
      if (isWithin(path, folder)) this.#folders.delete(named);
    if (!this.#isWatched(folder)) this.#watcher?.leave(folder);
  }

  async start(): Promise<void> {
    await this.#chooseWatcher();
    this.#options.log.info({ folders: this.folders, watcher: this.#watcher?.name }, 'watching');
    this.#scanInBackground();
    this.#timers.push(
      setInterval(
        () => void this.#checkMounts().catch((error: unknown) => this.#failed(error)),
        MOUNT_CHECK_MS,
      ),
      setInterval(() => {
        // A pass that starts in a pause would take over from a `sync`, and then stand still.
        if (!this.#options.gate.isPaused) this.#scanInBackground();
      }, this.#indexer.config.watch.reconcile * 1000),
    );
  }

  async #chooseWatcher(): Promise<void> {
    const { log, watcher } = this.#options;
    const sink: HintSink = {
      hint: (path) => this.#scheduler.hint(path),
      recheck: async (folders) => {
        await this.#background;
        await this.#options.gate.wait();
        await this.#reconcile(folders, 'background');
      },
      overflow: () => {
        log.warn({}, 'more events came than the kernel may queue; comparing everything');
        this.#lookAgain();
      },
      exhausted: (folder, error) => this.#warnings.unwatchable(folder, error),
    };
    const { config, db } = this.#indexer;
    this.#watcher = await createWatcher(sink, {
      watcher,
      poll: config.watch.poll,
      folders: this.folders,
      records: db.size,
    });
  }

  #isWatched(path: string): boolean {
    for (const folder of this.#folders.values()) if (isWithin(path, folder)) return true;
    return false;
  }

  /** For every pass of the daemon, so that each folder is watched before it is listed. */
  readonly beforeListing: PassOptions['beforeListing'] = (folder) =>
    this.#isWatched(folder) ? this.#watcher?.enter(folder) : undefined;

  /** Trusts nothing about these folders any more, not even their watches. */
  #lookAgain(folders?: string[]): void {
    if (!folders) this.#scheduler.clear();
    for (const folder of folders ?? this.folders) {
      this.#watcher?.leave(folder);
      this.#scheduler.hint(folder);
    }
  }

  async #checkMounts(): Promise<void> {
    this.#lookAgain(this.#mountMonitor.changedMounts().filter((path) => this.#isWatched(path)));
    for (const named of this.#mountMonitor.changedAmong(this.#folders.keys())) {
      const [path = named] = await this.#indexer.registerRoots([named], true);
      this.#folders.set(named, path);
      this.#lookAgain([path]);
    }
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

  async #reconcile(paths: string[], urgency: Urgency): Promise<boolean> {
    try {
      const { state, done } = await this.#indexer.reconcile(paths, {
        urgency,
        gate: this.#options.gate.wait,
        beforeListing: this.beforeListing,
      });
      await done;
      this.#warnings.passEnded(state.offline, state.unreadable);
      await this.#indexer.roots.save();
      return true;
    } catch (error) {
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
      this.#warnings.passEnded(
        result.offline,
        result.unreadable.map(({ path, reason }) => [path, reason]),
      );
      return result;
    } catch (error) {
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
    // Events that the kernel has queued are delivered before this comes round.
    await new Promise((resolve) => setImmediate(resolve));
    await this.#watcher?.close();
    if (!this.#options.gate.isPaused) await within(LAST_CHANGES_MS, this.#scheduler.stop());
    else void this.#scheduler.stop();
    await this.#indexer.reconciler.stop(reason);
  }
}
