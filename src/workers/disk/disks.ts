/**
 * The main thread's only way to the indexed folders. A call on a mount that has stopped answering
 * cannot be cancelled, so each disk's calls are made by a thread of its own, and hold up no other's.
 * Node's asynchronous calls would not do: they share four threads, which four such calls use up.
 */
import type { Fingerprint } from '../../fs/fingerprint.js';
import { MountTable } from '../../fs/mount-table.js';
import type { Mount } from '../../fs/mount-table.js';
import { childOf, folderOf } from '../../fs/paths.js';
import { DiskThread, NotAnswering } from './disk-thread.js';
import type { Library, Looks, Unsubscribe } from './messages.js';
import { LOOKS } from './thread/looks.js';

/** For whoever looks again by itself, or has a person waiting. */
export const SHORT_PATIENCE_MS = 3000;

/** For a scan, which has one try: the disks of a sleeping NAS take some seconds to spin up. */
const LONG_PATIENCE_MS = 12_000;

/** A local disk is slow rather than gone, above all to a process with idle I/O priority. */
const LOCAL_PATIENCE_MS = 30_000;

const TABLE_LIFE_MS = 100;

/** Linux's own limit. */
const MOST_LINKS = 40;

export interface DisksOptions {
  /** How long a network or FUSE mount may take over one call. */
  patienceMs?: number;
  /** Whether local disks get a thread too. A command that ends soon spares the start of one. */
  isLongLived?: boolean;
}

export interface DisksListener {
  /** These mounts answer again, or have lost their watches. Anything in them may have changed. */
  returned(points: string[]): void;
  overflow(): void;
}

/** What is at a path: a regular file, none, or no telling while its disk is silent. */
export type FileAt = Fingerprint | 'none' | 'unknown';

/** Turns the silence of a disk into a value. */
export const ifSilent =
  <const Value>(value: Value) =>
  (error: unknown): Value => {
    if (error instanceof NotAnswering) return value;
    throw error;
  };

export class Disks {
  listener: DisksListener | undefined;
  readonly #options: DisksOptions;
  readonly #threads = new Map<string, DiskThread>();
  #table: { mounts: MountTable; readAt: number } | undefined;
  #isClosed = false;

  constructor(options: DisksOptions = {}) {
    this.#options = options;
  }

  /** The mount table, as of a moment ago. */
  get mounts(): MountTable {
    const table = this.#table;
    return table && performance.now() - table.readAt < TABLE_LIFE_MS
      ? table.mounts
      : this.readMounts();
  }

  readMounts(): MountTable {
    const before = this.#table?.mounts;
    const mounts = before?.reread() ?? new MountTable();
    this.#table = { mounts, readAt: performance.now() };
    for (const [disk, thread] of mounts === before ? [] : this.#threads) {
      if (mounts.hasDisk(disk)) continue;
      this.#threads.delete(disk);
      void thread.close();
    }
    return mounts;
  }

  #threadOf({ disk, point, mayHang }: Mount): DiskThread {
    if (this.#isClosed) throw new NotAnswering(point);
    const { patienceMs = LONG_PATIENCE_MS } = this.#options;
    const returned = (): void => this.listener?.returned([...thread.points]);
    const thread: DiskThread =
      this.#threads.get(disk) ??
      new DiskThread(mayHang ? patienceMs : LOCAL_PATIENCE_MS, {
        returned,
        overflow: () => this.listener?.overflow(),
        lost: () => (this.#threads.delete(disk), returned()),
      });
    this.#threads.set(disk, thread);
    thread.points.add(point);
    return thread;
  }

  /** For calls that must all be made by one thread, as those on an open file. */
  threadFor(path: string): Pick<DiskThread, 'call'> {
    return this.#threadOf(this.mounts.answeringFor(path));
  }

  /** Makes a call on the disk of `path`, which has no links. Throws NotAnswering if that is silent. */
  async call<Name extends keyof Looks>(
    path: string,
    name: Name,
    ...args: Parameters<Looks[Name]>
  ): Promise<ReturnType<Looks[Name]>> {
    const mount = this.mounts.answeringFor(path);
    const result =
      mount.mayHang || this.#options.isLongLived || this.#threads.has(mount.disk)
        ? this.#threadOf(mount).call<keyof Looks>(name, ...args)
        : (LOOKS[name] as (...args: unknown[]) => unknown)(...args);
    return (await result) as ReturnType<Looks[Name]>;
  }

  /** The mount points that are known not to answer. */
  get silent(): string[] {
    return [...this.#threads.values()].flatMap(({ isSilent, points }) =>
      isSilent ? [...points] : [],
    );
  }

  /** The mount point above a path, if that is known not to answer. */
  silentAbove(path: string): string | undefined {
    if (this.#threads.size === 0) return undefined;
    const mount = this.mounts.answeringFor(path);
    return this.#threads.get(mount.disk)?.isSilent ? this.#noted(mount) : undefined;
  }

  #noted(mount: Mount): string {
    this.#threads.get(mount.disk)?.points.add(mount.point);
    return mount.point;
  }

  /** Whether the disk of a path answers now. See `LOOKS` for the two ways to ask. */
  async answers(path: string, way: 'ping' | 'sample' = 'ping'): Promise<boolean> {
    const thread = this.#threadOf(this.mounts.answeringFor(path));
    return thread.call(way, path).then(() => true, ifSilent(false));
  }

  /** Asks each mount among these paths that may hang, all at once. `silentAbove` then knows. */
  async check(paths: readonly string[]): Promise<void> {
    const { mounts } = this;
    const byDisk = new Map<string, string>();
    for (const { mayHang, disk, point } of paths.map((path) => mounts.answeringFor(path)))
      if (mayHang) byDisk.set(disk, point);
    await Promise.all([...byDisk.values()].map((point) => this.answers(point)));
  }

  async filesAt(paths: Iterable<string>): Promise<Map<string, FileAt>> {
    const { mounts } = this;
    const byDisk = new Map<string, string[]>();
    for (const path of paths) {
      const { disk } = mounts.answeringFor(path);
      if (!byDisk.get(disk)?.push(path)) byDisk.set(disk, [path]);
    }
    const files = new Map<string, FileAt>();
    const look = async (group: string[]): Promise<void> => {
      const found = await this.call(group[0] ?? '/', 'fingerprints', group).catch(ifSilent(null));
      group.forEach((path, at) => files.set(path, found ? (found[at] ?? 'none') : 'unknown'));
    };
    await Promise.all([...byDisk.values()].map(look));
    return files;
  }

  /** A path with its links resolved, as far as it exists and answers. Each may lead to another disk. */
  async realPathOf(path: string): Promise<string> {
    const names = path.split('/').reverse();
    let real = '/';
    for (let name, links = 0; (name = names.pop()) !== undefined;) {
      if (name === '' || name === '.') continue;
      const next = name === '..' ? folderOf(real) : childOf(real, name);
      const target = await this.call(next, 'linkTarget', next).catch(ifSilent(undefined));
      if (target === undefined) real = next;
      else if (++links > MOST_LINKS) return path;
      else {
        names.push(...target.split('/').reverse());
        if (target.startsWith('/')) real = '/';
      }
    }
    // Elsewhere the system also corrects the letter case.
    if (process.platform === 'linux') return real;
    return this.call(real, 'realPath', real).catch(ifSilent(real));
  }

  /** Reports the names in one folder that change; undefined where the name is not known. */
  async subscribe(
    folder: string,
    library: Library,
    changed: (name?: string) => void,
  ): Promise<Unsubscribe> {
    const mount = this.mounts.answeringFor(folder);
    // chokidar looks at the folder and at each name in it, with asynchronous calls.
    const isRisky = mount.mayHang || this.mounts.mayHangIn(folder) !== undefined;
    return this.#threadOf(mount).subscribe(folder, isRisky ? 'inotify' : library, changed);
  }

  /** Passes over the threads of silent disks. */
  async inEachThread(name: 'drain' | 'collectGarbage'): Promise<void> {
    await Promise.allSettled([...this.#threads.values()].map((thread) => thread.call(name)));
  }

  /** Fails the calls that are under way, as if their disks were silent. */
  giveUp(): void {
    for (const thread of this.#threads.values()) thread.giveUp();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#threads.values()].map((thread) => thread.close()));
  }
}
