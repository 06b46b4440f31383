/** The program that `faultInTrial` starts. */
import { messageOf } from '../model/errors.js';
import { Pool } from '../workers/pool.js';
import { answerParent } from '../workers/subprocess.js';
import { readInPool } from './read-in-pool.js';
import type { Trial } from './trial.js';

answerParent(({ setup, job, options }: Trial) =>
  readInPool(new Pool(setup, { threads: 1 }), [job], {
    options,
    form: 'stored',
    receive: (_events, _bytes, done) => done(),
  }).catch(messageOf),
);
