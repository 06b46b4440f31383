/** The program that `mineInSubprocess` starts. */
import { openSync } from 'node:fs';
import type { Outcome } from '../mine/job.js';
import type { IsolatedJob } from './isolate.js';
import { Pool } from './pool.js';
import { answerParent } from './subprocess.js';
import { mineJobs } from './supervise.js';

answerParent(async ({ setup, job, journal }: IsolatedJob) => {
  const pool = new Pool(setup, { threads: 1, journal: openSync(journal, 'r+') });
  let outcome: Outcome = null;
  await mineJobs(pool, [job], { alone: true, deliver: (_, mined) => (outcome = mined) });
  return outcome;
});
