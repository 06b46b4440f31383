/** The program that `mineInSubprocess` starts. */
import { openSync } from 'node:fs';
import type { Outcome } from '../mine/job.js';
import type { IsolatedJob } from './isolate.js';
import { Pool } from './pool.js';
import { mineJobs } from './supervise.js';

// A worker that is stuck in native code would hold up an orderly exit.
const end = (): boolean => process.kill(process.pid, 'SIGKILL');

process.on('disconnect', end);
// systemd signals every process of the unit; the parent ends this one itself.
process.on('SIGTERM', () => undefined);

process.once('message', ({ setup, job, journal }: IsolatedJob) => {
  const pool = new Pool(setup, { threads: 1, journal: openSync(journal, 'r+') });
  const deliver = (_: unknown, outcome: Outcome): unknown => process.send?.({ outcome }, end);
  void mineJobs(pool, [job], { alone: true, deliver });
});
