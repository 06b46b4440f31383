/** The one operation behind scan, watch and edits: make the index equal the disk at these paths. */
import { setMaxListeners } from 'node:events';
import { PassState } from './pass-state.js';
import type { IndexerContext, PassOptions } from './pass-state.js';
import { Pass } from './pass.js';
import { Removals } from './removals.js';
import { targetsOf } from './targets.js';
import type { Target } from './targets.js';

export interface PassHandle {
  /** Its counts, which grow while it runs. */
  run: PassState;
  /** Settles when its own work is committed. */
  done: Promise<void>;
  /** Waits for that, and for the later passes that took any of its work over. */
  settled(): Promise<void>;
}

export class Reconciler {
  readonly #workshop: IndexerContext;
  /** The passes under way, oldest first, each with those that started since. */
  readonly #active = new Map<PassHandle, PassHandle[]>();

  #stopped: { reason: unknown } | undefined;

  constructor(workshop: IndexerContext) {
    this.#workshop = workshop;
  }

  /** How many files wait for a miner. */
  get waiting(): number {
    return [...this.#active.keys()].reduce((sum, { run }) => sum + run.waiting, 0);
  }

  get isBusy(): boolean {
    return this.#active.size > 0;
  }

  /** Each path is a file or a folder, present or gone. Those outside the roots are passed over. */
  start(paths: readonly string[], options: PassOptions = {}): PassHandle {
    const targets = targetsOf(paths, this.#workshop.roots);
    return this.#launch(options, (run, claim) => new Pass(run, targets, claim).complete());
  }

  /** Removes every record below a folder, and drops what the passes under way find there. */
  erase(folder: string): PassHandle {
    return this.#launch({}, async (run, claim) => {
      claim({ root: folder, folder });
      await new Removals(run).removeTree(folder);
      this.#workshop.committer.flush();
      run.signal.throwIfAborted();
    });
  }

  #launch(
    options: PassOptions,
    work: (run: PassState, claim: (target: Target) => void) => Promise<void>,
  ): PassHandle {
    const run = new PassState(this.#workshop, options);
    setMaxListeners(0, run.signal);
    const earlier = [...this.#active];
    const claim = (target: Target): void =>
      earlier.forEach(([other]) => other.run.superseded.add(target));
    const { signal } = options;
    if (this.#stopped) run.fail(this.#stopped.reason);
    const abort = (): void => run.fail(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const later: PassHandle[] = [];
    const pass: PassHandle = {
      run,
      done: work(run, claim).finally(() => {
        signal?.removeEventListener('abort', abort);
        this.#active.delete(pass);
        earlier.length = 0;
      }),
      async settled() {
        await pass.done;
        if (run.superseded.used) for (const other of later) await other.settled();
      },
    };
    for (const [, since] of earlier) since.push(pass);
    this.#active.set(pass, later);
    return pass;
  }

  /** Ends every pass, keeping what it had finished. None starts afterwards. */
  async stop(reason: unknown): Promise<void> {
    this.#stopped ??= { reason };
    const active = [...this.#active.keys()];
    for (const { run } of active) run.fail(reason);
    await Promise.allSettled(active.map(({ done }) => done));
  }
}
