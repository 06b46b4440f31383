import type { IndexChange } from '../crawl/commit.js';

const TICK_MS = 10;
/** A file that hangs its miner must not keep a removal back for longer than this. */
const LONGEST_HOLD_MS = 5000;

/**
 * Passes the changes to the index on to a listener. The two ends of a rename can fall into different
 * passes, so a removal is held back until the hints that came with it are done, and dropped if its
 * record turns out to have moved.
 */
export class ChangeReporter {
  readonly #report: (change: IndexChange) => void;
  readonly #isDoneUpTo: (time: number) => boolean;
  /** By path, oldest first. */
  readonly #removals = new Map<string, { id: number; at: number }>();
  #timer: NodeJS.Timeout | undefined;

  /** `isDoneUpTo` says whether every hint up to a time of `performance.now()` has been reconciled. */
  constructor(report: (change: IndexChange) => void, isDoneUpTo: (time: number) => boolean) {
    this.#report = report;
    this.#isDoneUpTo = isDoneUpTo;
  }

  add(change: IndexChange): void {
    if (change.type === 'move') {
      if (this.#removals.get(change.from)?.id === change.record.id)
        this.#removals.delete(change.from);
    }
    // The changes of one path keep their order.
    this.#release(change.path);
    if (change.type !== 'remove') return this.#report(change);
    this.#removals.set(change.path, { id: change.id, at: performance.now() });
    this.#timer ??= setInterval(() => this.#releaseDue(), TICK_MS);
  }

  #release(path: string): void {
    const removal = this.#removals.get(path);
    if (!removal) return;
    this.#removals.delete(path);
    this.#report({ type: 'remove', path, id: removal.id });
  }

  #releaseDue(): void {
    const overdue = performance.now() - LONGEST_HOLD_MS;
    for (const [path, { at }] of this.#removals) {
      if (at > overdue && !this.#isDoneUpTo(at)) return;
      this.#release(path);
    }
    this.flush();
  }

  /** Reports every removal that is held back. */
  flush(): void {
    for (const path of this.#removals.keys()) this.#release(path);
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
