/** Hands tasks to processes, in order. It grows when tasks are slow, so that those hold up no others. */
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
  /** How long a task that nobody waits for may go on. To let it finish is cheaper than a new process. */
  graceMs: number;
  /** Whether a task gets that time also when the server stops, as one that writes must. */
  endsOrderly?: boolean;
  /** For a task, from when it is asked for. */
  deadlineMs?: number;
}

export interface TaskOptions {
  signal?: AbortSignal;
  onProgress?: (json: string) => void;
}

interface Waiter {
  task: string;
  resolve: (process: TaskProcess) => void;
  reject: (error: unknown) => void;
}

class Overdue extends HttpError {
  constructor(ms: number) {
    super(503, 'LIMIT', `there was no answer within ${ms / 1000} s`);
  }
}

const SLOW_MS = 1000;
const IDLE_MS = 300_000;

export class ProcessPool {
  readonly #options: QueryOptions;
  readonly #size: PoolSize;
  readonly #all = new Set<TaskProcess>();
  readonly #slow = new Set<TaskProcess>();
  /** The last has worked last. */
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
    for (const waiter of this.#waiting) {
      const idle = [...this.#idle.keys()];
      // A process keeps in memory what it has read for an order or a facet.
      const process = idle.findLast((one) => one.hasRun(waiter.task)) ?? idle.at(-1);
      if (!process) break;
      this.#wake(process);
      this.#waiting.delete(waiter);
      waiter.resolve(process);
    }
    const wanted = Math.min(this.#size.usual + this.#slow.size, this.#size.most);
    while (this.#waiting.size > this.#starting && this.#all.size < wanted) this.start();
  }

  #turn(task: string, signal: AbortSignal): Promise<TaskProcess> {
    return new Promise((resolve, reject) => {
      const waiter = { task, resolve, reject };
      signal.addEventListener('abort', () => {
        if (this.#waiting.delete(waiter)) reject(signal.reason as Error);
      });
      this.#waiting.add(waiter);
      this.#dispatch();
    });
  }

  async #runInTurn(
    task: string,
    input: unknown,
    { signal, onProgress }: TaskOptions & { signal: AbortSignal },
  ): Promise<string> {
    const process = await this.#turn(task, signal);
    const timers = [setTimeout(() => (this.#slow.add(process), this.#dispatch()), SLOW_MS)];
    const stop = (): void => {
      if (signal.reason instanceof Overdue) return process.kill();
      process.stop();
      timers.push(setTimeout(() => process.kill(), this.#size.graceMs));
    };
    signal.addEventListener('abort', stop);
    try {
      signal.throwIfAborted();
      return await process.run(task, input, onProgress);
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
    const running = this.#runInTurn(task, input, { signal: stopper.signal, onProgress });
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
    return setTimeout(() => stopper.abort(new Overdue(deadlineMs)), deadlineMs);
  }

  /** Stops the tasks, and then the processes. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const stopper of this.#tasks.keys()) stopper.abort(interrupted('the server is stopping'));
    if (this.#size.endsOrderly) await Promise.allSettled(this.#tasks.values());
    for (const process of this.#all) process.kill();
  }
}
