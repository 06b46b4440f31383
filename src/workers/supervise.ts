/** Gets an outcome for every job, whatever the miners do to their workers. */
import type { Job, Outcome } from '../mine/job.js';
import { MetamineError } from '../model/errors.js';
import { WorkerLost } from './pool.js';
import type { Pool, TaskOptions } from './pool.js';

/** How often a worker may be lost with no miner at work, as to a plugin's stray timer. */
const MOST_STRAY_LOSSES = 5;

export interface Supervision extends TaskOptions {
  /** Called once for each job, as soon as its outcome is known. */
  deliver: (job: Job, outcome: Outcome) => void;
  /** Whether a file was being mined when an earlier process died. */
  isSuspect?: (path: string) => boolean;
  /** Awaited before each batch. */
  gate?: () => void | Promise<void>;
  /** This process mines nothing else, so whatever goes wrong is the running miner's fault. */
  alone?: boolean;
}

/** Runs a task in which no miner gets a file, again if its worker is lost. */
export async function runWithRetry<Result>(
  pool: Pool,
  name: string,
  input: unknown,
  options?: TaskOptions,
): Promise<Result> {
  for (let losses = 1; ; losses++) {
    try {
      return await pool.run<Result>(name, input, options);
    } catch (error) {
      if (!(error instanceof WorkerLost) || error.job !== undefined) throw error;
      if (losses >= MOST_STRAY_LOSSES)
        throw new MetamineError('IO', `a worker thread ${error.message}`);
    }
  }
}

/** The rest of a slow batch goes to all idle workers. Nothing is delivered once this has thrown. */
async function shareOut(pool: Pool, jobs: Job[], supervision: Supervision): Promise<void> {
  const size = Math.ceil(jobs.length / pool.idle);
  const parts: Promise<void>[] = [];
  while (jobs.length > 0) parts.push(mineJobs(pool, jobs.splice(0, size), supervision));
  await Promise.allSettled(parts);
  await Promise.all(parts);
}

export async function mineJobs(
  pool: Pool,
  jobs: readonly Job[],
  supervision: Supervision,
): Promise<void> {
  const { deliver, isSuspect = () => false, alone, signal } = supervision;
  const suspects = jobs.filter(({ path }) => isSuspect(path));
  const waiting = jobs.filter((job) => !suspects.includes(job));
  while (waiting.length > 0) {
    await supervision.gate?.();
    try {
      const outcomes = await runWithRetry<Outcome[]>(pool, 'mine', waiting, {
        ...supervision,
        paths: waiting.map(({ path }) => path),
      });
      waiting.splice(0, outcomes.length).forEach((job, at) => deliver(job, outcomes[at] ?? null));
    } catch (error) {
      if (!(error instanceof WorkerLost) || error.job === undefined) throw error;
      const job = waiting[error.job];
      if (!job || job.skippedMiners?.[error.miner]) throw error;
      // A crash or a lack of memory may be the doing of another file, or of another thread.
      if (alone || error.excess === 'timeout')
        job.skippedMiners = { ...job.skippedMiners, [error.miner]: error.message };
      else suspects.push(...waiting.splice(error.job, 1));
    }
    if (waiting.length > 1 && pool.idle > 1) await shareOut(pool, waiting.splice(0), supervision);
  }
  // The others then share out what is left of their batches.
  if (pool.idle > 0) pool.hurry();
  for (const job of suspects) {
    const { mineInSubprocess } = await import('./isolate.js');
    deliver(job, await mineInSubprocess(pool.setup, job, signal));
  }
}
