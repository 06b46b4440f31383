/** The one operation behind scan, watch and edits: make the index equal the disk at these paths. */
import { setMaxListeners } from 'node:events';
import { folderOf, isWithin, nameOf } from '../model/paths.js';
import { Pass } from './pass.js';
import type { Roots } from './roots.js';
import { Run } from './run.js';
import type { PassOptions, Workshop } from './run.js';
import type { Target } from './scope.js';

export interface Reconciliation {
  /** Its counts, which grow while it runs. */
  run: Run;
  /** Settles when its own work is committed. */
  done: Promise<void>;
  /** Waits for that, and for the later passes that took any of its work over. */
  settled(): Promise<void>;
}

/** Groups paths by folder, leaves out those within another, and adds the roots below them. */
function targetsOf(paths: readonly string[], roots: Roots): Target[] {
  const wanted = new Set(paths);
  const isCovered = (path: string, root: string): boolean =>
    path !== root && (wanted.has(folderOf(path)) || isCovered(folderOf(path), root));
  for (const root of roots.all)
    if (paths.some((path) => isWithin(root.path, path))) wanted.add(root.path);
  const targets: Target[] = [];
  const byFolder = new Map<string, string[]>();
  for (const path of wanted) {
    const root = roots.holding(path)?.path;
    if (root === undefined || isCovered(path, root)) continue;
    const folder = folderOf(path);
    const names = byFolder.get(folder);
    if (path === root) targets.push({ root, folder: root });
    else if (names) names.push(nameOf(path));
    else {
      const target = { root, folder, names: [nameOf(path)] };
      byFolder.set(folder, target.names);
      targets.push(target);
    }
  }
  return targets;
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
    const run = new Run(this.#workshop, options);
    setMaxListeners(0, run.signal);
    const earlier = [...this.#active];
    const claim = (target: Target): void =>
      earlier.forEach(([other]) => other.run.ceded.add(target));
    const pass = new Pass(run, targetsOf(paths, this.#workshop.roots), claim);
    const { signal } = options;
    if (this.#stopped) run.fail(this.#stopped.reason);
    const abort = (): void => run.fail(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const later: Reconciliation[] = [];
    const reconciliation: Reconciliation = {
      run,
      done: pass.complete().finally(() => {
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
