import { setTimeout } from 'node:timers/promises';
import { settledAt } from '../fs/listing.js';
import type { Job, Outcome } from '../mine/job.js';
import { THREADS } from '../workers/pool.js';
import { mineJobs } from '../workers/supervise.js';
import type { MovedFrom } from './identity.js';
import type { FolderWork, PassState } from './pass-state.js';

/** A file whose record must be made or checked. */
export interface Candidate {
  job: Job;
  context: number;
  /** The latest ctime of the file and its companions. */
  newest: number;
  movedFrom?: MovedFrom;
  work: FolderWork;
}

const BATCH = 1000;
const MOST_BATCHES = THREADS * 2;

/** A ctime further ahead than this comes from another clock, and waiting would not help. */
const LONGEST_SETTLING_MS = 2100;

/** How often a slow batch asks whether its outcomes are still wanted. */
const REVIEW_MS = 1000;

/** The files of a pass on their way through the miners. It is bounded, so memory does not grow with the tree. */
export class MiningQueue {
  readonly #run: PassState;
  readonly #batches = new Set<Promise<void>>();
  #gathered: Candidate[] = [];

  constructor(run: PassState) {
    this.#run = run;
  }

  /** Gives a promise only when the caller must wait for room. */
  add(candidate: Candidate): Promise<void> | undefined {
    this.#run.waiting++;
    return this.#gathered.push(candidate) >= BATCH ? this.submit() : undefined;
  }

  /** Queues what has been gathered, spread over the workers that have nothing to do. */
  async submit(): Promise<void> {
    const gathered = this.#gathered;
    this.#gathered = [];
    const size = Math.ceil(gathered.length / Math.max(1, THREADS - this.#batches.size));
    while (gathered.length > 0) {
      await this.#run.proceed();
      while (this.#batches.size >= MOST_BATCHES) await Promise.race(this.#batches);
      const batch: Promise<void> = this.#mine(gathered.splice(0, size))
        .catch((error: unknown) => this.#run.fail(error))
        .finally(() => this.#batches.delete(batch));
      this.#batches.add(batch);
    }
  }

  /** Waits for the batches that are queued. */
  async idle(): Promise<void> {
    await Promise.all(this.#batches);
  }

  /** Mines and commits all that was added. */
  async drain(): Promise<void> {
    await this.submit();
    await this.idle();
    this.#run.workshop.committer.flush();
    this.#run.signal.throwIfAborted();
  }

  async #mine(candidates: Candidate[]): Promise<void> {
    const { signal, options, workshop, superseded } = this.#run;
    // A file read in the clock tick of its last change could change again unnoticed.
    const now = Date.now();
    const waits = candidates.map(({ newest }) => settledAt(newest) - now);
    const wait = Math.max(0, ...waits.filter((ms) => ms <= LONGEST_SETTLING_MS));
    if (wait > 0) await setTimeout(Math.ceil(wait));
    signal.throwIfAborted();
    const byJob = new Map(candidates.map((candidate) => [candidate.job, candidate]));
    // Without this, a file that hangs its miner would take another worker each time it changes.
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    const review = setInterval(() => {
      if ([...byJob.keys()].every(({ path }) => superseded.hasFile(path))) stop();
    }, REVIEW_MS);
    signal.addEventListener('abort', stop);
    try {
      await mineJobs(workshop.pool, [...byJob.keys()], {
        signal: stopper.signal,
        priority: options.priority,
        isSuspect: workshop.isSuspect,
        gate: this.#run.proceed,
        deliver: (job, outcome) => {
          this.#deliver(byJob.get(job) as Candidate, outcome);
          byJob.delete(job);
        },
      });
    } catch (error) {
      if (!stopper.signal.aborted) throw error;
      this.#run.waiting -= byJob.size;
      for (const { work } of byJob.values()) work.end(false);
    } finally {
      clearInterval(review);
      signal.removeEventListener('abort', stop);
    }
  }

  #deliver({ job, context, movedFrom, work }: Candidate, outcome: Outcome): void {
    const run = this.#run;
    run.waiting--;
    if (!outcome) {
      run.tally.seen--;
      if (!run.workshop.roots.offlineAbove(job.path)) run.write({ kind: 'remove', path: job.path });
      return work.end(false);
    }
    const { entry, terms, mined, failed, unsettled } = outcome;
    run.tally[mined ? 'mined' : 'unchanged']++;
    if (mined && failed) run.tally.failed++;
    // No file has this ctime, so the next reconcile mines it again.
    const fingerprint = unsettled ? { ...job.fingerprint, ctime: -1 } : job.fingerprint;
    run.write({
      kind: 'put',
      put: { path: job.path, fingerprint, context, entry, terms },
      movedFrom,
    });
    work.end(!unsettled);
  }
}
