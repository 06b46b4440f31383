/** Mines a suspect file in a process of its own, where it can harm nothing and blame is certain. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Job, Outcome, Setup } from '../mine/job.js';
import { MetamineError } from '../model/errors.js';
import { readJournal } from './crash-journal.js';
import { runSubprocess, subprocesses } from './subprocess.js';

export interface IsolatedJob {
  setup: Setup;
  job: Job;
  journal: string;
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
        const result = await runSubprocess<Outcome>(
          '#built/src/workers/isolate-process.js',
          { setup, job: { ...suspect, skippedMiners }, journal } satisfies IsolatedJob,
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
