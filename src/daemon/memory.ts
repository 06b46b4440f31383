import { libcCall } from '../fs/libc.js';
import type { Indexer } from '../indexer/indexer.js';
import { codeOf } from '../model/errors.js';
import { collectGarbage } from '../workers/collect-garbage.js';
import type { Disks } from '../workers/disk/disks.js';

const mallocTrim = libcCall('int malloc_trim(size_t pad)');

/** V8 and glibc both keep what a large scan has freed, some 50 MB, unless they are asked to give it back. */
async function releaseMemory(disks: Disks): Promise<void> {
  await Promise.all([collectGarbage(), disks.inEachThread('collectGarbage')]);
  try {
    mallocTrim(0);
  } catch (error) {
    // Other C libraries have no such function, and need none.
    if (codeOf(error)) throw error;
  }
}

/** In changed records, or in milliseconds of reading text. */
export const MUCH_WORK = 1000;
const IDLE_MS = 2000;

/** Gives the workers' memory back once they have done much, and have then been idle for a while. */
export class IdleMemory {
  readonly #indexer: Indexer;
  /** Since memory was last given back. */
  #work = 0;
  #workedAt = 0;

  constructor(indexer: Indexer) {
    this.#indexer = indexer;
  }

  noteWork(amount: number): void {
    this.#work += amount;
    this.#workedAt = performance.now();
  }

  async look(isReadingText: boolean): Promise<void> {
    const isBusy = isReadingText || this.#indexer.reconciler.isBusy;
    if (this.#work < MUCH_WORK || performance.now() - this.#workedAt < IDLE_MS || isBusy) return;
    this.#work = 0;
    await this.#indexer.renewWorkers();
    await releaseMemory(this.#indexer.roots.disks);
  }
}
