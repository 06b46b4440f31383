import { childOf, folderOf, nameOf } from '../../fs/paths.js';
import { codeOf } from '../../model/errors.js';
import { NotAnswering } from '../../workers/disk/disk-thread.js';
import type { Unsubscribe } from '../../workers/disk/messages.js';
import { PollWatcher } from './poll.js';
import type { HintSink, Subscribe, Watcher } from './watcher.js';

interface Watched {
  /** Undefined once it is known that the folder could not be watched. */
  subscription: Promise<Unsubscribe | undefined>;
  /** The watched folders directly in it. */
  children?: Set<string>;
}

/** The folder is gone or closed to us; its parent's watch will tell when that changes. */
const HARMLESS = new Set(['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG']);

export interface FolderWatcherOptions {
  name: string;
  subscribe: Subscribe;
  /** Seconds between two looks at what cannot be watched. */
  poll: number;
  /** Whether changes in a folder can happen without this kernel's knowledge. */
  isRemote?: (folder: string) => boolean;
}

/**
 * One subscription for each folder that a pass enters. A subscription follows the inode, not the
 * path, so any event that names a folder ends those of its tree; the hint's pass makes them anew.
 */
export class FolderWatcher implements Watcher {
  readonly name: string;
  readonly #sink: HintSink;
  readonly #options: FolderWatcherOptions;
  readonly #poller: PollWatcher;
  readonly #watched = new Map<string, Watched>();
  /** The watched folders whose parent was not watched when they were entered. */
  readonly #orphans = new Set<string>();
  /** chokidar would hand a new subscriber the handle that an old one has not yet let go. */
  readonly #closing = new Map<string, Promise<void>>();
  #closed = false;

  constructor(sink: HintSink, options: FolderWatcherOptions) {
    this.name = options.name;
    this.#sink = sink;
    this.#options = options;
    this.#poller = new PollWatcher(sink, options.poll);
  }

  get polled(): number {
    return this.#poller.polled;
  }

  async enter(folder: string): Promise<void> {
    if (this.#closed) return;
    let watched = this.#watched.get(folder);
    if (!watched) {
      if (this.#poller.covers(folder)) return;
      watched = { subscription: this.#subscribe(folder) };
      this.#watched.set(folder, watched);
      const parent = folder === '/' ? undefined : this.#watched.get(folderOf(folder));
      if (parent) (parent.children ??= new Set()).add(folder);
      // Without its parent's watch, nothing would tell that the folder was replaced.
      else this.#orphans.add(folder);
    }
    if (!(await watched.subscription) && this.#watched.get(folder) === watched)
      this.#forget(folder);
  }

  async #subscribe(folder: string): Promise<Unsubscribe | undefined> {
    try {
      await this.#closing.get(folder);
      if (this.#options.isRemote?.(folder)) return void this.#poller.enter(folder);
      return await this.#options.subscribe(folder, (name) => this.#changed(folder, name));
    } catch (error) {
      // A disk that returns is looked at anew.
      if (error instanceof NotAnswering || HARMLESS.has(codeOf(error) ?? '')) return undefined;
      this.#poller.enter(folder);
      this.#sink.exhausted(folder, error);
      return undefined;
    }
  }

  #changed(folder: string, name?: string): void {
    // An event of the folder itself comes under the folder's own name.
    const isOwn = name === undefined || (name === nameOf(folder) && this.#orphans.has(folder));
    const path = isOwn ? folder : childOf(folder, name);
    this.leave(path);
    this.#sink.hint(path);
  }

  #forget(folder: string): void {
    const watched = this.#watched.get(folder);
    if (!watched) return;
    this.#watched.delete(folder);
    this.#orphans.delete(folder);
    this.#watched.get(folderOf(folder))?.children?.delete(folder);
    for (const child of watched.children ?? []) this.#forget(child);
    const closing: Promise<void> = watched.subscription
      .then((unsubscribe) => unsubscribe?.())
      .finally(() => this.#closing.get(folder) === closing && this.#closing.delete(folder));
    this.#closing.set(folder, closing);
  }

  leave(folder: string): void {
    this.#forget(folder);
    for (const orphan of this.#orphans)
      if (orphan.startsWith(childOf(folder, ''))) this.#forget(orphan);
    this.#poller.leave(folder);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.leave('/');
    await Promise.all([this.#poller.close(), ...this.#closing.values()]);
  }
}
