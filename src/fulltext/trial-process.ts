/** The program that `faultInTrial` starts. */
import { messageOf } from '../model/errors.js';
import { Pool } from '../workers/pool.js';
import { answerParent } from '../workers/subprocess.js';
import { readInPool } from './read-in-pool.js';
import type { Trial } from './trial.js';

answerParent(({ setup, job, options, draws }: Trial) =>
  readInPool(new Pool(setup, { threads: 1 }), [job], {
    options,
    form: 'stored',
    receive: (_events, _bytes, done) => done(),
    recognize: draws ? () => Promise.resolve({ text: '' }) : undefined,
  }).catch(messageOf),
);
