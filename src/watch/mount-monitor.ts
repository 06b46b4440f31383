/** Notices what no watcher reports: a root that goes or comes back, and drives mounted within one. */
import { existsSync, readFileSync } from 'node:fs';
import type { Roots } from '../crawl/roots.js';
import { identityOf, statusOf } from '../fs/listing.js';
import { pathFromBytes } from '../fs/paths.js';
import { codeOf } from '../model/errors.js';

const MOUNT_TABLE = '/proc/self/mountinfo';

/** A line's fifth column is the mount point, with spaces and the like in octal. */
function mountPointOf(line: string): string {
  const escaped = line.split(' ')[4] ?? '';
  const bytes = escaped.replace(/\\([0-7]{3})/g, (_, octal: string) =>
    String.fromCharCode(parseInt(octal, 8)),
  );
  return pathFromBytes(Buffer.from(bytes, 'latin1'));
}

export class MountMonitor {
  readonly #roots: Roots;
  readonly #states = new Map<string, string>();
  #mounts = this.#readMounts();

  constructor(roots: Roots) {
    this.#roots = roots;
  }

  #readMounts(): string {
    return existsSync(MOUNT_TABLE) ? readFileSync(MOUNT_TABLE, 'latin1') : '';
  }

  #stateOf(folder: string): string {
    try {
      const path = this.#roots.resolve(folder);
      const stats = statusOf(path);
      return stats
        ? [path, stats.dev, identityOf(stats), stats.mode, this.#roots.offlineAbove(path)].join()
        : 'missing';
    } catch (error) {
      return codeOf(error) ?? 'failed';
    }
  }

  /** Those of the folders that are not what they were at the last call. */
  changedAmong(folders: Iterable<string>): string[] {
    return [...folders].filter((folder) => {
      const [before, now] = [this.#states.get(folder), this.#stateOf(folder)];
      this.#states.set(folder, now);
      return before !== undefined && before !== now;
    });
  }

  /** Where something was mounted or unmounted since the last call. */
  changedMounts(): string[] {
    const [before, now] = [this.#mounts, this.#readMounts()];
    this.#mounts = now;
    if (before === now) return [];
    const [old, fresh] = [new Set(before.split('\n')), new Set(now.split('\n'))];
    return [...old, ...fresh].filter((line) => old.has(line) !== fresh.has(line)).map(mountPointOf);
  }
}
