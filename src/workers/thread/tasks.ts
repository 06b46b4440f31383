/** The tasks of a worker that concern miners. */
import { workerData } from 'node:worker_threads';
import type { Job, MinerInfo, Outcome, Setup } from '../../mine/job.js';
import { loadMinerSet } from '../../mine/miner-set.js';
import type { MinerSet } from '../../mine/miner-set.js';
import type { MinedFields, SingleMining } from '../../mine/single-miner.js';
import { MetamineError } from '../../model/errors.js';
import type { ErrorCode } from '../../model/errors.js';
import { markInProgress } from '../crash-journal.js';
import { Progress } from '../progress.js';

export interface WorkerData {
  setup: Setup;
  progress: SharedArrayBuffer;
  /** The descriptor of the crash journal. */
  journal?: number;
}

export interface Task<Input> {
  slot: number;
  input: Input;
}

/** An error's `code` does not cross threads, so it travels as a value. */
export type Reply<Result> = { result: Result } | { code: ErrorCode; message: string };

/** A batch returns after this long. That outlasts a commit, during which no worker gets a new one. */
const BATCH_MS = 1000;

const data = workerData as WorkerData;
export const { setup } = data;

// What a plugin logs must not mix with the data on stdout.
if (setup.miners.some(({ module }) => module))
  process.stdout.write = process.stderr.write.bind(process.stderr);

/** Notes the file that the worker turns to, in case the whole process dies of it. */
export function noteInJournal(slot: number, path: string): void {
  if (data.journal !== undefined) markInProgress(data.journal, slot, path);
}

let loading: Promise<MinerSet> | undefined;

/** Makes a worker's task of a function that needs the miners. */
export function defineTask<Input, Result>(
  run: (
    input: Input,
    minerSet: MinerSet,
    progress: Progress,
    slot: number,
  ) => Result | Promise<Result>,
): (task: Task<Input>) => Promise<Reply<Result>> {
  return async ({ slot, input }) => {
    const progress = new Progress(data.progress, slot);
    try {
      progress.enter('loading');
      const minerSet = await (loading ??= loadMinerSet(setup));
      progress.enter('resting');
      return { result: await run(input, minerSet, progress, slot) };
    } catch (error) {
      if (error instanceof MetamineError) return { code: error.code, message: error.message };
      throw error;
    }
  };
}

export const describe = defineTask<null, MinerInfo[]>((_, { sources }) => sources);

let mining: Promise<typeof import('../../mine/mining.js')> | undefined;

/** Gives the outcomes of the first jobs: of all, unless time runs out or more urgent work waits. */
export const mine = defineTask<Job[], Outcome[]>(async (jobs, minerSet, progress, slot) => {
  const { mineFile } = await (mining ??= import('../../mine/mining.js'));
  const outcomes: Outcome[] = [];
  const deadline = performance.now() + BATCH_MS;
  for (const job of jobs) {
    progress.reach(outcomes.length);
    let noted = false;
    const begin = (miner: number): void => {
      progress.begin(outcomes.length, miner);
      // Unless the file is isolated, it is enough to know the file.
      if (data.journal === undefined || (noted && !job.skippedMiners)) return;
      markInProgress(data.journal, slot, job.path, minerSet.miners[miner]?.name);
      noted = true;
    };
    outcomes.push(await mineFile(job, minerSet, begin));
    if (progress.hurried || performance.now() > deadline) break;
  }
  progress.enter('resting');
  return outcomes;
});

/** Gives undefined if the miner is off. */
export const mineWith = defineTask<SingleMining, MinedFields | undefined>(
  async (request, minerSet, progress) => {
    const { mineWithOne } = await import('../../mine/single-miner.js');
    const at = minerSet.miners.findIndex(({ name }) => name === request.miner);
    const miner = minerSet.miners[at];
    if (!miner) return undefined;
    progress.begin(0, at);
    return mineWithOne(miner, request, minerSet).finally(() => progress.enter('resting'));
  },
);
