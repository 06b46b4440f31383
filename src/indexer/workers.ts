import { CacheThread } from '../fulltext/writing/cache-thread.js';
import type { Setup } from '../mine/job.js';
import { CrashJournal } from '../workers/crash-journal.js';
import type { Disks } from '../workers/disk/disks.js';
import { Pool, SLOTS } from '../workers/pool.js';

/** The workers of an index that is open for writing, and the journal of what they are mining. */
export class IndexWorkers {
  readonly #journal: CrashJournal;
  readonly disks: Disks;
  #pool: Pool;
  #cacheThread = new CacheThread();

  constructor(setup: Setup, journalFile: string, disks: Disks) {
    this.disks = disks;
    this.#journal = new CrashJournal(journalFile, SLOTS);
    this.#pool = new Pool(setup, { journal: this.#journal.fd, disks });
  }

  get pool(): Pool {
    return this.#pool;
  }

  get cacheThread(): CacheThread {
    return this.#cacheThread;
  }

  readonly isSuspect = (path: string): boolean => this.#journal.isSuspect(path);

  /** Call once the files' records are committed, or their text is read. */
  clearSuspects(paths: readonly string[]): void {
    for (const path of paths) this.#journal.clearSuspect(path);
  }

  /** Call on taking the writer's lock again. False if the folder was made anew, and these are of no use. */
  resume(): boolean {
    if (this.#journal.isRemoved) return false;
    this.#journal.readSuspects();
    this.disks.readMounts();
    return true;
  }

  /** Replaces idle workers with fresh ones, which gives back their memory. */
  async renew(): Promise<void> {
    const [old, oldThread] = [this.#pool, this.#cacheThread];
    this.#cacheThread = new CacheThread();
    this.#pool = new Pool(old.setup, { journal: this.#journal.fd, disks: this.disks });
    await Promise.all([old.close(), oldThread.end()]);
  }

  async close(): Promise<void> {
    await Promise.all([this.#pool.close(), this.disks.close(), this.#cacheThread.end()]).finally(
      () => this.#journal.close(),
    );
  }
}
