import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { messageOf, MetamineError } from '../../model/errors.js';
import { IS_BUSY, IS_EXITING } from './messages.js';
import type { Answer, Command } from './messages.js';

/**
 * The thread that writes the text cache, from the first command until `end`. To terminate a thread
 * during a call of SQLite aborts the process. So it is asked to end, and `process.exit`, which
 * terminates every thread, first waits for the call under way.
 */
export class CacheThread {
  #worker: Worker | undefined;
  readonly #cells = new Int32Array(new SharedArrayBuffer(8));
  #waiting: ((answer: Answer) => void)[] = [];

  readonly #awaitCall = (): void => {
    Atomics.store(this.#cells, IS_EXITING, 1);
    Atomics.wait(this.#cells, IS_BUSY, 1);
  };

  #start(): Worker {
    const script = createRequire(import.meta.url).resolve('#built/bundles/text-writer.cjs');
    const worker = new Worker(script, {
      workerData: this.#cells,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 16, codeRangeSizeMb: 16 },
    });
    let failure = 'it ended';
    process.prependListener('exit', this.#awaitCall);
    return worker
      .on('message', (answer: Answer) => {
        this.#waiting.shift()?.(answer);
        if (this.#waiting.length === 0) worker.unref();
      })
      .on('error', (error) => (failure = messageOf(error)))
      .on('exit', () => {
        process.off('exit', this.#awaitCall);
        Atomics.store(this.#cells, IS_BUSY, 0);
        this.#worker = undefined;
        const answer = {
          failure: `the thread that writes text failed: ${failure}`,
          isDamage: false,
        };
        for (const settle of this.#waiting.splice(0)) settle(answer);
      });
  }

  /** Commands are done in the order of these calls. Fails with INDEX_DAMAGED if the cache is. */
  async send<Result = void>(command: Command): Promise<Result> {
    // A new thread has no cache open, and would take writes without keeping them.
    if (!this.#worker && command.name !== 'open')
      throw new MetamineError('IO', 'the thread that writes text has ended');
    const worker = (this.#worker ??= this.#start());
    worker.ref();
    worker.postMessage(command);
    const answer = await new Promise<Answer>((resolve) => this.#waiting.push(resolve));
    if ('result' in answer) return answer.result as Result;
    throw new MetamineError(answer.isDamage ? 'INDEX_DAMAGED' : 'IO', answer.failure);
  }

  /** Commits what was sent, and waits for the thread's end. A later `open` starts another. */
  async end(): Promise<void> {
    const worker = this.#worker;
    if (!worker) return;
    const ended = new Promise((resolve) => worker.once('exit', resolve));
    // Whoever sent the writes is told if they fail.
    await this.send({ name: 'end' }).catch(() => undefined);
    worker.ref();
    await ended;
  }
}
