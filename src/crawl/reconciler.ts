/** The one operation behind scan, watch and edits: make the index equal the disk at these paths. */
import { setMaxListeners } from 'node:events';
import type { IndexWriter } from '../db/writer.js';
import type { Pool } from '../workers/pool.js';
import type { Committer } from './committer.js';
import { PassState } from './pass-state.js';
import type { PassOptions } from './pass-state.js';
import { Pass } from './pass.js';
import { Removals } from './removals.js';
import type { Roots } from './roots.js';
import { targetsOf } from './targets.js';
import type { Target } from './targets.js';

export interface PassHandle {
  /** Its counts, which grow while it runs. */
  state: PassState;
  /** Settles when its own work is committed. */
  done: Promise<void>;
  /** Waits for that, and for the later passes that took any of its work over. */
  settled(): Promise<void>;
}

/** The workers of an index. The pool is asked for anew by each pass, as it is replaced now and then. */
export interface Workers {
  readonly pool: Pool;
  /** Whether a file was being mined when an earlier process died. */
  readonly isSuspect: (path: string) => boolean;
}

export class Reconciler {
  readonly #db: IndexWriter;
  readonly #roots: Roots;
  readonly #committer: Committer;
  readonly #workers: Workers;
  /** The passes under way, oldest first, each with those that started since. */
  readonly #active = new Map<PassHandle, PassHandle[]>();

  #stopped: { reason: unknown } | undefined;

  constructor(db: IndexWriter, roots: Roots, committer: Committer, workers: Workers) {
    this.#db = db;
    this.#roots = roots;
    this.#committer = committer;
    this.#workers = workers;
  }

  /** How many files wait for a miner. */
  get waiting(): number {
    return [...this.#active.keys()].reduce((sum, { state }) => sum + state.waiting, 0);
  }

  get isBusy(): boolean {
    return this.#active.size > 0;
  }

  /** Each path is a file or a folder, present or gone. Those outside the roots are passed over. */
  start(paths: readonly string[], options: PassOptions = {}): PassHandle {
    const targets = targetsOf(paths, this.#roots);
    const { pool, isSuspect } = this.#workers;
    const setup = { ...options, db: this.#db, roots: this.#roots, pool, isSuspect };
    return this.#launch(options, (state, claim) =>
      new Pass(state, targets, { ...setup, claim }).complete(),
    );
  }

  /** Removes every record below a folder, and drops what the passes under way find there. */
  erase(folder: string): PassHandle {
    return this.#launch({}, async (state, claim) => {
      claim({ root: folder, folder });
      await new Removals(state, this.#db.tree, this.#roots).removeTree(folder);
      state.flush();
      state.signal.throwIfAborted();
    });
  }

  #launch(
    options: PassOptions,
    work: (state: PassState, claim: (target: Target) => void) => Promise<void>,
  ): PassHandle {
    const state = new PassState(this.#committer, options.gate);
    setMaxListeners(0, state.signal);
    const earlier = [...this.#active];
    const claim = (target: Target): void =>
      earlier.forEach(([other]) => other.state.superseded.add(target));
    const { signal } = options;
    if (this.#stopped) state.fail(this.#stopped.reason);
    const abort = (): void => state.fail(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const later: PassHandle[] = [];
    let settling: Promise<void> | undefined;
    const settle = async (): Promise<void> => {
      await pass.done;
      if (state.superseded.used) for (const other of later) await other.settled();
    };
    const pass: PassHandle = {
      state,
      done: work(state, claim).finally(() => {
        signal?.removeEventListener('abort', abort);
        this.#active.delete(pass);
        earlier.length = 0;
      }),
      // Overlapping passes list each other, so without this the waits would double with each pass.
      settled: () => (settling ??= settle()),
    };
    for (const [, since] of earlier) since.push(pass);
    this.#active.set(pass, later);
    return pass;
  }

  /** Ends every pass, keeping what it had finished. None starts afterwards. */
  async stop(reason: unknown): Promise<void> {
    this.#stopped ??= { reason };
    const active = [...this.#active.keys()];
    for (const { state } of active) state.fail(reason);
    // A pass may be waiting for a disk that has yet to be found silent.
    this.#roots.disks.giveUp();
    await Promise.allSettled(active.map(({ done }) => done));
  }
}
