/** The one operation behind scan, watch and edits: make the index equal the disk at these paths. */
import { setMaxListeners } from 'node:events';
import { Pass } from './pass.js';
import { Removals } from './removals.js';
import { Run } from './pass-state.js';
import type { PassOptions, Workshop } from './pass-state.js';
import { targetsOf } from './targets.js';
import type { Target } from './targets.js';

export interface Reconciliation {
  /** Its counts, which grow while it runs. */
  run: Run;
  /** Settles when its own work is committed. */
  done: Promise<void>;
  /** Waits for that, and for the later passes that took any of its work over. */
  settled(): Promise<void>;
}

export class Reconciler {
  readonly #workshop: Workshop;
  /** The passes under way, oldest first, each with those that started since. */
  readonly #active = new Map<Reconciliation, Reconciliation[]>();

  #stopped: { reason: unknown } | undefined;

  constructor(workshop: Workshop) {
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
  start(paths: readonly string[], options: PassOptions = {}): Reconciliation {
    const targets = targetsOf(paths, this.#workshop.roots);
    return this.#launch(options, (run, claim) => new Pass(run, targets, claim).complete());
  }

  /** Removes every record below a folder, and drops what the passes under way find there. */
  erase(folder: string): Reconciliation {
    return this.#launch({}, async (run, claim) => {
      claim({ root: folder, folder });
      await new Removals(run).removeTree(folder);
      this.#workshop.committer.flush();
      run.signal.throwIfAborted();
    });
  }

  #launch(
    options: PassOptions,
    work: (run: Run, claim: (target: Target) => void) => Promise<void>,
  ): Reconciliation {
    const run = new Run(this.#workshop, options);
    setMaxListeners(0, run.signal);
    const earlier = [...this.#active];
    const claim = (target: Target): void =>
      earlier.forEach(([other]) => other.run.ceded.add(target));
    const { signal } = options;
    if (this.#stopped) run.fail(this.#stopped.reason);
    const abort = (): void => run.fail(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const later: Reconciliation[] = [];
    const reconciliation: Reconciliation = {
      run,
      done: work(run, claim).finally(() => {
        signal?.removeEventListener('abort', abort);
        this.#active.delete(reconciliation);
        earlier.length = 0;
      }),
      async settled() {
        await reconciliation.done;
        if (run.ceded.used) for (const other of later) await other.settled();
      },
    };
    for (const [, since] of earlier) since.push(reconciliation);
    this.#active.set(reconciliation, later);
    return reconciliation;
  }

  /** Ends every pass, keeping what it had finished. None starts afterwards. */
  async stop(reason: unknown): Promise<void> {
    this.#stopped ??= { reason };
    const active = [...this.#active.keys()];
    for (const { run } of active) run.fail(reason);
    await Promise.allSettled(active.map(({ done }) => done));
  }
}
