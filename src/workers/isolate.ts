/** Mines a suspect file in a process of its own, where it can harm nothing and blame is certain. */
import { fork } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import PQueue from 'p-queue';
import type { Job, Outcome, Setup } from '../mine/job.js';
import { MetamineError } from '../model/errors.js';
import { readJournal } from './crash-journal.js';

export interface IsolatedJob {
  setup: Setup;
  job: Job;
  journal: string;
}

/** One at a time, as each may take all the memory that the limit allows. */
const subprocesses = new PQueue({ concurrency: 1 });

/** Gives the outcome, or how the process ended without one. */
function runSubprocess(
  isolated: IsolatedJob,
  signal?: AbortSignal,
): Promise<{ outcome: Outcome } | string> {
  const script = createRequire(import.meta.url).resolve('#built/src/workers/isolate-process.js');
  return new Promise((resolve, reject) => {
    // Detached, so that a Ctrl-C meant for metamine is not taken for the miner's doing.
    const child = fork(script, {
      execArgv: [],
      serialization: 'advanced',
      stdio: 'ignore',
      detached: true,
      signal,
      killSignal: 'SIGKILL',
    });
    let result: { outcome: Outcome } | undefined;
    child.on('message', (message: { outcome: Outcome }) => (result = message));
    child.on('error', reject);
    child.on('close', (code, killer) => resolve(result ?? killer ?? `exit code ${code}`));
    child.send(isolated);
  });
}

export function mineInSubprocess(
  setup: Setup,
  suspect: Job,
  signal?: AbortSignal,
): Promise<Outcome> {
  return subprocesses.add(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'metamine-isolated-'));
    const journal = join(folder, 'crash-journal');
    const skippedMiners = { ...suspect.skippedMiners };
    try {
      for (;;) {
        signal?.throwIfAborted();
        writeFileSync(journal, '');
        const result = await runSubprocess(
          { setup, job: { ...suspect, skippedMiners }, journal },
          signal,
        );
        if (typeof result !== 'string') return result.outcome;
        const miner = readJournal(journal)[0]?.miner;
        if (!miner || skippedMiners[miner])
          throw new MetamineError('IO', `the process that mines ${suspect.path} ended (${result})`);
        skippedMiners[miner] = `quarantined: it crashed the whole process (${result})`;
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
}
