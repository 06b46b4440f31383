/** Notices what no watcher reports: a root that goes or comes back, and drives mounted within one. */
import type { Roots } from '../crawl/roots.js';
import type { MountTable } from '../fs/mount-table.js';
import { codeOf } from '../model/errors.js';

export class MountMonitor {
  readonly #roots: Roots;
  readonly #states = new Map<string, string>();
  #mounts: MountTable;

  constructor(roots: Roots) {
    this.#roots = roots;
    this.#mounts = roots.disks.readMounts();
  }

  async #stateOf(folder: string): Promise<string> {
    const roots = this.#roots;
    try {
      const path = await roots.follow(folder);
      const facts = await roots.disks.call(path, 'folderFacts', path);
      if (!facts) return 'missing';
      return [path, facts.dev, facts.identity, facts.mode, await roots.offlineAbove(path)].join();
    } catch (error) {
      return codeOf(error) ?? 'failed';
    }
  }

  /** Those of the folders that are not what they were at the last call. */
  async changedAmong(folders: readonly string[]): Promise<string[]> {
    const states = await Promise.all(folders.map((folder) => this.#stateOf(folder)));
    return folders.filter((folder, at) => {
      const [before, now = ''] = [this.#states.get(folder), states[at]];
      this.#states.set(folder, now);
      return before !== undefined && before !== now;
    });
  }

  /** Makes a folder count as changed at the next call. */
  distrust(folder: string): void {
    this.#states.set(folder, 'unknown');
  }

  /** Where something was mounted or unmounted since the last call. */
  changedMounts(): string[] {
    const before = this.#mounts;
    this.#mounts = this.#roots.disks.readMounts();
    return this.#mounts.changesSince(before);
  }
}
