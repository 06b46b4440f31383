/** Mines a suspect file in a process of its own, where it can harm nothing and blame is certain. */
import { fork } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import PQueue from 'p-queue';
import { MetamineError } from '../model/errors.js';
import { readFlights } from './crash-journal.js';
import type { Job, Outcome, Setup } from '../mine/job.js';

export interface Trial {
  setup: Setup;
  job: Job;
  journal: string;
}

/** One at a time, as each may take all the memory that the limit allows. */
const trials = new PQueue({ concurrency: 1 });

/** Gives the outcome, or how the process ended without one. */
function hold(trial: Trial, signal?: AbortSignal): Promise<{ outcome: Outcome } | string> {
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
    let verdict: { outcome: Outcome } | undefined;
    child.on('message', (message: { outcome: Outcome }) => (verdict = message));
    child.on('error', reject);
    child.on('close', (code, killer) => resolve(verdict ?? killer ?? `exit code ${code}`));
    child.send(trial);
  });
}

export function tryAlone(setup: Setup, suspect: Job, signal?: AbortSignal): Promise<Outcome> {
  return trials.add(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'metamine-trial-'));
    const journal = join(folder, 'flights');
    const barred = { ...suspect.barred };
    try {
      for (;;) {
        signal?.throwIfAborted();
        writeFileSync(journal, '');
        const verdict = await hold({ setup, job: { ...suspect, barred }, journal }, signal);
        if (typeof verdict !== 'string') return verdict.outcome;
        const miner = readFlights(journal)[0]?.miner;
        if (!miner || barred[miner])
          throw new MetamineError(
            'IO',
            `the process that mines ${suspect.path} ended (${verdict})`,
          );
        barred[miner] = `quarantined: it crashed the whole process (${verdict})`;
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
}
