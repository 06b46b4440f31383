import { setTimeout } from 'node:timers/promises';
import { settledAt } from '../fs/listing.js';
import type { Job, Outcome } from '../mine/job.js';
import { NotAnswering } from '../workers/disk/disk-thread.js';
import { THREADS } from '../workers/pool.js';
import type { Supervision } from '../workers/supervise.js';
import type { MovedFrom } from './identity-facts.js';
import type { FolderWork, PassState } from './pass-state.js';
import type { Removals } from './removals.js';
import type { Roots } from './roots.js';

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

/** Gets an outcome for each job from the workers. */
export type MineJobs = (
  jobs: Job[],
  supervision: Pick<Supervision, 'signal' | 'gate' | 'deliver'>,
) => Promise<void>;

/** The files of a pass on their way through the miners. It is bounded, so memory does not grow with the tree. */
export class MiningQueue {
  readonly #state: PassState;
  readonly #roots: Roots;
  readonly #removals: Removals;
  readonly #mineJobs: MineJobs;
  readonly #batches = new Set<Promise<void>>();
  #gathered: Candidate[] = [];

  constructor(state: PassState, roots: Roots, removals: Removals, mineJobs: MineJobs) {
    this.#state = state;
    this.#roots = roots;
    this.#removals = removals;
    this.#mineJobs = mineJobs;
  }

  /** Gives a promise only when the caller must wait for room. */
  add(candidate: Candidate): Promise<void> | undefined {
    this.#state.waiting++;
    return this.#gathered.push(candidate) >= BATCH ? this.submit() : undefined;
  }

  /** Queues what has been gathered, spread over the workers that have nothing to do. */
  async submit(): Promise<void> {
    const gathered = this.#gathered;
    this.#gathered = [];
    const size = Math.ceil(gathered.length / Math.max(1, THREADS - this.#batches.size));
    while (gathered.length > 0) {
      await this.#state.proceed();
      while (this.#batches.size >= MOST_BATCHES) await Promise.race(this.#batches);
      const batch: Promise<void> = this.#mine(gathered.splice(0, size))
        .catch((error: unknown) => this.#state.fail(error))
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
    this.#state.flush();
    this.#state.signal.throwIfAborted();
  }

  async #mine(candidates: Candidate[]): Promise<void> {
    const { signal, superseded } = this.#state;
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
      while (byJob.size > 0) await this.#mineAnswering(byJob, stopper.signal);
    } catch (error) {
      if (!stopper.signal.aborted) throw error;
      this.#state.waiting -= byJob.size;
      for (const { work } of byJob.values()) work.end(false);
    } finally {
      clearInterval(review);
      signal.removeEventListener('abort', stop);
    }
  }

  /** Takes each job out of `byJob` that is done, or whose disk has stopped answering. */
  async #mineAnswering(byJob: Map<Job, Candidate>, signal: AbortSignal): Promise<void> {
    try {
      await this.#mineJobs([...byJob.keys()], {
        signal,
        gate: this.#state.proceed,
        deliver: (job, outcome) => {
          this.#deliver(byJob.get(job) as Candidate, outcome);
          byJob.delete(job);
        },
      });
    } catch (error) {
      if (!(error instanceof NotAnswering)) throw error;
      for (const [job, { work }] of byJob) {
        const silent = this.#roots.silentAbove(job.path);
        if (silent === undefined) continue;
        this.#state.offline.add(silent);
        this.#state.waiting--;
        this.#state.tally.seen--;
        work.end(false);
        byJob.delete(job);
      }
    }
  }

  #deliver({ job, context, movedFrom, work }: Candidate, outcome: Outcome): void {
    const state = this.#state;
    state.waiting--;
    if (!outcome) {
      state.tally.seen--;
      this.#removals.addFile(job.path, work);
      return work.end(false);
    }
    const { entry, terms, mined, failed, unsettled } = outcome;
    state.tally[mined ? 'mined' : 'unchanged']++;
    if (mined && failed) state.tally.failed++;
    const { path, fingerprint } = job;
    const put = { path, fingerprint, isUnsettled: unsettled, context, entry, terms };
    state.write({ kind: 'put', put, movedFrom });
    work.end(!unsettled);
  }
}
