import type { MountTable } from '../../fs/mount-table.js';
import { NotAnswering } from './disk-thread.js';
import type { Disks } from './disks.js';

/** Every so many seconds on one file or folder, a disk must show that it can read that very one. */
const SUSPICIOUS_SECONDS = 10;

/** The disks that a worker's task reads from. They tell a slow file from a mount that hangs. */
export class TaskDisks {
  readonly #disks: Disks;
  readonly #paths: readonly string[];
  readonly #mounts: MountTable;
  #isAsking = false;

  /** Throws NotAnswering if a path is known to be out of reach. */
  constructor(disks: Disks, paths: readonly string[]) {
    this.#disks = disks;
    this.#paths = paths;
    this.#mounts = disks.mounts;
    const silent = disks.silent.length > 0 && paths.find((path) => disks.silentAbove(path));
    if (silent) throw new NotAnswering(silent);
  }

  /** Gives the error if the disk is to blame for the time that the worker has spent on a path. */
  async faultAt(place: number, seconds = SUSPICIOUS_SECONDS): Promise<NotAnswering | undefined> {
    const path = this.#paths[place];
    if (path === undefined) return undefined;
    // `umount -l` takes a mount away, but not the calls that wait for it.
    const isThere =
      this.#disks.mounts.answeringFor(path).disk === this.#mounts.answeringFor(path).disk;
    const way = seconds % SUSPICIOUS_SECONDS === 0 ? 'sample' : 'ping';
    return isThere && (await this.#disks.answers(path, way)) ? undefined : new NotAnswering(path);
  }

  /** Like `faultAt`, for a worker that is still at it. One question is under way at a time. */
  watch(place: number, seconds: number, blame: (fault: NotAnswering) => void): void {
    if (this.#isAsking) return;
    this.#isAsking = true;
    this.faultAt(place, seconds)
      .then((fault) => fault && blame(fault))
      // The next second asks again.
      .catch(() => undefined)
      .finally(() => (this.#isAsking = false));
  }
}
