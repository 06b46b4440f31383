/** One process that runs tasks. Unlike a thread, it can be ended in the middle of a call into SQLite. */
import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { codeOf } from '../../model/errors.js';
import type { QueryOptions } from '../../workspace/search.js';
import { HttpError } from '../faults.js';
import type { FromProcess, ToProcess } from './protocol.js';

export class TaskProcess {
  readonly ready: Promise<unknown>;
  /** Resolves once it can run no more. */
  readonly ended: Promise<void>;
  readonly #child: ChildProcess;
  #listener: ((message: FromProcess) => void) | undefined;
  #onEnd: (() => void) | undefined;
  #hasEnded = false;

  constructor(options: QueryOptions) {
    const program = createRequire(import.meta.url).resolve('#built/src/http/tasks/main.js');
    const { METAMINE_TOKEN: _, ...env } = process.env;
    // In a group of its own, it is spared a Ctrl-C in mid-edit, and its children can be ended with it.
    const child = (this.#child = fork(program, {
      env,
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      detached: true,
    }));
    child.on('message', (message: FromProcess) => this.#listener?.(message));
    child.on('error', (error) => this.#end(error.message));
    child.on('exit', (code, signal) => this.#end(signal ?? `exit code ${code}`));
    this.ended = new Promise((resolve) => (this.#onEnd = resolve));
    this.ready = this.#ask({ options });
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  #end(cause: string): void {
    this.#hasEnded = true;
    const message = `the process that was to answer has ended (${cause})`;
    this.#listener?.({ status: 500, fault: { code: 'IO', message } });
    this.#onEnd?.();
  }

  #send(message: ToProcess): void {
    // A failure shows as the end of the process.
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  #ask(request: ToProcess, onProgress?: (json: string) => void): Promise<string> {
    return new Promise((resolve, reject) => {
      this.#listener = (message) => {
        if (message === 'ready') return resolve('');
        if ('progress' in message) return onProgress?.(message.progress);
        if ('json' in message) return resolve(message.json);
        const { code, message: text, span } = message.fault;
        reject(new HttpError(message.status, code, text, span));
      };
      this.#send(request);
    });
  }

  /** Gives the result as JSON. */
  run(task: string, input: unknown, onProgress?: (json: string) => void): Promise<string> {
    return this.#ask({ task, input }, onProgress);
  }

  /** Asks the task under way to end early. */
  stop(): void {
    this.#send('stop');
  }

  /** It counts as ended at once, as one that waits for a hung mount may take any time to go. */
  kill(): void {
    const { pid } = this.#child;
    if (this.#hasEnded || pid === undefined) return;
    this.#end('SIGKILL');
    this.#child.unref();
    this.#child.channel?.unref();
    try {
      process.kill(-pid, 'SIGKILL');
    } catch (error) {
      if (codeOf(error) !== 'ESRCH') throw error;
    }
  }
}
