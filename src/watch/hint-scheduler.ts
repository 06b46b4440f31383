/** Turns hints into passes, ahead of any background scan. */
import type { FileAt } from '../workers/disk/disks.js';
import { HintDebouncer } from './hint-debouncer.js';
import { backoff } from './timing.js';

const TICK_MS = 5;

/** Hints gather while a pass this young is running, so that a storm makes few large passes. */
const GATHER_MS = 100;
const MOST_PASSES = 16;

/** Past this many hints, looking at everything is cheaper than remembering them. */
const MOST_HINTS = 100_000;

export interface HintWork {
  /** Reconciles paths. Gives false if that failed and should be tried again. */
  reconcile(paths: string[]): Promise<boolean>;
  filesAt(paths: string[]): Promise<Map<string, FileAt>>;
  /** Replaces all hints by those at the roots. */
  overflow(): void;
  isPaused(): boolean;
}

export class HintScheduler {
  readonly #work: HintWork;
  readonly #hints = new HintDebouncer();
  /** When each running pass started, and a time that none of its hints is older than. */
  readonly #passes = new Map<Promise<void>, { started: number; oldestHint: number }>();
  /** Growing files that are being mined. Without this, one slower to mine than to grow would take every worker. */
  readonly #busy = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #failures = 0;
  #retryAt = 0;
  #stopped = false;

  constructor(work: HintWork) {
    this.#work = work;
  }

  get waiting(): number {
    return this.#hints.size;
  }

  /** Whether every hint that came up to this time has been reconciled. */
  isDoneUpTo(time: number): boolean {
    const waiting = [
      this.#hints.oldest,
      ...Array.from(this.#passes.values(), (pass) => pass.oldestHint),
    ];
    return waiting.every((since) => since === undefined || since > time);
  }

  hint(path: string): void {
    this.#hints.add(path, performance.now());
    if (this.#hints.size > MOST_HINTS) this.#work.overflow();
    this.wake();
  }

  clear(): void {
    this.#hints.takeAll();
  }

  wake(delay = TICK_MS): void {
    if (this.#stopped || this.#hints.size === 0 || this.#work.isPaused()) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      const started = performance.now();
      this.#tick(started);
      // A tick looks at every hint, so many hints make it rarer.
      this.wake(Math.max(TICK_MS, Math.min(4 * (performance.now() - started), GATHER_MS)));
    }, delay);
  }

  async #measure(paths: string[]): Promise<void> {
    // A size only decides how long to wait. The pass reports what keeps it from the file.
    const files = await this.#work.filesAt(paths).catch(() => undefined);
    const now = performance.now();
    for (const path of paths) {
      const file = files?.get(path);
      this.#hints.noteSize(path, typeof file === 'object' ? file : undefined, now);
    }
    if (this.#mayStart(now)) this.#startDue(now);
  }

  #mayStart(now: number): boolean {
    if (this.#stopped || this.#work.isPaused()) return false;
    const isGathering = [...this.#passes.values()].some(({ started }) => now - started < GATHER_MS);
    return !isGathering && this.#passes.size < MOST_PASSES && now >= this.#retryAt;
  }

  #tick(now: number): void {
    if (!this.#mayStart(now)) return;
    const unmeasured = this.#hints.takeUnmeasured(now);
    if (unmeasured.length > 0) void this.#measure(unmeasured);
    this.#startDue(now);
  }

  #startDue(now: number): void {
    const oldestHint = this.#hints.oldest ?? now;
    const { settled, growing } = this.#hints.takeDue(now, (path) => this.#busy.has(path));
    if (settled.length > 0) void this.#start(settled, oldestHint);
    if (growing.length === 0) return;
    for (const path of growing) this.#busy.add(path);
    void this.#start(growing, oldestHint).then(() =>
      growing.forEach((path) => this.#busy.delete(path)),
    );
  }

  #start(paths: string[], oldestHint = performance.now()): Promise<void> {
    const pass: Promise<void> = this.#work.reconcile(paths).then((succeeded) => {
      this.#passes.delete(pass);
      this.#failures = succeeded ? 0 : this.#failures + 1;
      if (!succeeded) this.retry(paths);
    });
    this.#passes.set(pass, { started: performance.now(), oldestHint });
    return pass;
  }

  /** Hints at paths whose pass failed, as on a full disk, and lets some time go by first. */
  retry(paths: readonly string[]): void {
    this.#retryAt = performance.now() + backoff(Math.min(this.#failures, 5));
    for (const path of paths) this.hint(path);
  }

  /** Starts what still waits, and ends when all passes have. */
  async stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    if (this.#hints.size > 0 && !this.#work.isPaused()) void this.#start(this.#hints.takeAll());
    await Promise.all(this.#passes.keys());
  }
}
