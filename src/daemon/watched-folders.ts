import { isWithin } from '../fs/paths.js';
import type { Indexer } from '../indexer/indexer.js';
import { MountMonitor } from '../watch/mount-monitor.js';

/** The folders that the daemon keeps current, as they come, go and move. */
export class WatchedFolders {
  /** As they were named, each with its real path. */
  readonly #folders = new Map<string, string>();
  readonly #indexer: Indexer;
  readonly #monitor: MountMonitor;

  constructor(indexer: Indexer) {
    this.#indexer = indexer;
    this.#monitor = new MountMonitor(indexer.roots);
  }

  get paths(): string[] {
    return [...new Set(this.#folders.values())];
  }

  holds(path: string): boolean {
    for (const folder of this.#folders.values()) if (isWithin(path, folder)) return true;
    return false;
  }

  async add(named: readonly string[]): Promise<void> {
    const { roots } = this.#indexer;
    const paths = await Promise.all(named.map((folder) => roots.follow(folder)));
    named.forEach((folder, at) => this.#folders.set(folder, paths[at] ?? folder));
    await this.#monitor.changedAmong(named);
    // It may have been out of reach when the roots were registered, and be back by now.
    for (const [folder, path] of this.#folders)
      if (!roots.holding(path)) this.#monitor.distrust(folder);
  }

  remove(folder: string): void {
    for (const [named, path] of this.#folders)
      if (isWithin(path, folder)) this.#folders.delete(named);
  }

  /** What is watched of the mounts at these points. */
  partsOn(points: readonly string[]): string[] {
    return points.flatMap((point) =>
      this.holds(point) ? point : this.paths.filter((folder) => isWithin(folder, point)),
    );
  }

  /** The watched places where something was mounted or unmounted since the last call. */
  changedMounts(): string[] {
    return this.#monitor.changedMounts().filter((point) => this.holds(point));
  }

  /** Follows the folders that are in no root any more. Gives their old and new paths. */
  async movedFolders(): Promise<string[]> {
    const { roots } = this.#indexer;
    const moved: string[] = [];
    for (const [named, before] of this.#folders) {
      if (roots.holding(before)) continue;
      const path = await roots.follow(named);
      this.#folders.set(named, path);
      moved.push(before, path);
    }
    return moved;
  }

  /** The folders that are not what they were at the last call, and where they were before. */
  async changedFolders(): Promise<string[]> {
    const changed = new Set<string>();
    for (const named of await this.#monitor.changedAmong([...this.#folders.keys()])) {
      const before = this.#folders.get(named);
      if (before === undefined) continue;
      const [path = named] = await this.#indexer.registerRoots([named], true);
      this.#folders.set(named, path);
      changed.add(before).add(path);
    }
    return [...changed];
  }
}
