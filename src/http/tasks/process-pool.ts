/** Hands tasks to processes, in order. It grows when tasks are slow, so that those hold up no others. */
import { within } from '../../watch/timing.js';
import type { QueryOptions } from '../../workspace/search.js';
import { HttpError, interrupted } from '../faults.js';
import { LIMITS } from '../limits.js';
import { TaskProcess } from './task-process.js';
import type { Tasks } from './tasks.js';

export interface PoolSize {
  /** How many quick tasks run at once. */
  usual: number;
  /** The same, with the slow ones. */
  most: number;
  /** How long a task that was told to stop may go on. To let it finish is cheaper than a new process. */
  graceMs: number;
  /** For a task, from when it is asked for. */
  deadlineMs?: number;
}

export interface TaskOptions {
  signal?: AbortSignal;
  onProgress?: (json: string) => void;
}

interface Waiter {
  resolve: (process: TaskProcess) => void;
  reject: (error: unknown) => void;
}

const SLOW_MS = 500;
const IDLE_MS = 300_000;

export class ProcessPool {
  readonly #options: QueryOptions;
  readonly #size: PoolSize;
  readonly #all = new Set<TaskProcess>();
  readonly #slow = new Set<TaskProcess>();
  /** The last has worked last, and is the likeliest to remember the query. */
  readonly #idle = new Map<TaskProcess, NodeJS.Timeout>();
  readonly #waiting = new Set<Waiter>();
  readonly #tasks = new Map<AbortController, Promise<unknown>>();
  #starting = 0;
  #isClosed = false;

  constructor(options: QueryOptions, size: PoolSize) {
    this.#options = options;
    this.#size = size;
  }

  /** Starts a process ahead of its first task. */
  start(): void {
    const process = new TaskProcess(this.#options);
    this.#all.add(process);
    this.#starting++;
    void process.ready
      .then(
        () => this.#rest(process),
        // Each failure to start fails a task, so that the tries come to an end.
        (error: unknown) => this.#takeWaiter()?.reject(error),
      )
      .then(() => (this.#starting--, this.#dispatch()));
    void process.ended.then(() => {
      this.#wake(process);
      this.#all.delete(process);
      this.#dispatch();
    });
  }

  #rest(process: TaskProcess): void {
    if (process.hasEnded) return;
    const end = (): void => (this.#wake(process), process.kill());
    this.#idle.set(process, setTimeout(end, IDLE_MS).unref());
  }

  #wake(process: TaskProcess): void {
    clearTimeout(this.#idle.get(process));
    this.#idle.delete(process);
  }

  #takeWaiter(): Waiter | undefined {
    const [waiter] = this.#waiting;
    if (waiter) this.#waiting.delete(waiter);
    return waiter;
  }

  #dispatch(): void {
    for (const process of [...this.#idle.keys()].reverse().slice(0, this.#waiting.size)) {
      this.#wake(process);
      this.#takeWaiter()?.resolve(process);
    }
    const wanted = Math.min(this.#size.usual + this.#slow.size, this.#size.most);
    while (this.#waiting.size > this.#starting && this.#all.size < wanted) this.start();
  }

  #turn(signal: AbortSignal): Promise<TaskProcess> {
    return new Promise((resolve, reject) => {
      const waiter = { resolve, reject };
      signal.addEventListener('abort', () => {
        if (this.#waiting.delete(waiter)) reject(signal.reason as Error);
      });
      this.#waiting.add(waiter);
      this.#dispatch();
    });
  }

  async #runInTurn(
    signal: AbortSignal,
    run: (process: TaskProcess) => Promise<string>,
  ): Promise<string> {
    const process = await this.#turn(signal);
    const timers = [setTimeout(() => (this.#slow.add(process), this.#dispatch()), SLOW_MS)];
    const stop = (): void => {
      process.stop();
      timers.push(setTimeout(() => process.kill(), this.#size.graceMs));
    };
    signal.addEventListener('abort', stop);
    try {
      signal.throwIfAborted();
      return await run(process);
    } catch (error) {
      throw signal.aborted ? signal.reason : error;
    } finally {
      signal.removeEventListener('abort', stop);
      timers.forEach(clearTimeout);
      this.#slow.delete(process);
      this.#rest(process);
      this.#dispatch();
    }
  }

  /** Gives the result as JSON. */
  async run<Name extends keyof Tasks>(
    task: Name,
    input: Parameters<Tasks[Name]>[0],
    { signal, onProgress }: TaskOptions = {},
  ): Promise<string> {
    signal?.throwIfAborted();
    if (this.#isClosed) throw interrupted('the server is stopping');
    if (this.#waiting.size >= LIMITS.waiting)
      throw new HttpError(503, 'LIMIT', `${LIMITS.waiting} requests wait already; try again later`);
    const stopper = new AbortController();
    const cancel = (): void => stopper.abort(signal?.reason);
    signal?.addEventListener('abort', cancel);
    const timer = this.#deadlineFor(stopper);
    const running = this.#runInTurn(stopper.signal, (process) =>
      process.run(task, input, onProgress),
    );
    this.#tasks.set(stopper, running);
    return running.finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      this.#tasks.delete(stopper);
    });
  }

  #deadlineFor(stopper: AbortController): NodeJS.Timeout | undefined {
    const { deadlineMs } = this.#size;
    if (deadlineMs === undefined) return undefined;
    const message = `there was no answer within ${deadlineMs / 1000} s; narrow the query`;
    return setTimeout(() => stopper.abort(new HttpError(503, 'LIMIT', message)), deadlineMs);
  }

  /** Stops the tasks, and then the processes. One that hangs in the kernel is not waited for. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const stopper of this.#tasks.keys()) stopper.abort(interrupted('the server is stopping'));
    await within(this.#size.graceMs, Promise.allSettled(this.#tasks.values()));
    for (const process of this.#all) process.kill();
    await within(1000, Promise.all([...this.#all].map(({ ended }) => ended)));
  }
}
