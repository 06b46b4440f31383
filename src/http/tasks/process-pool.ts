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
  /** Whether the usual ones stay while idle, for the sake of what they have read into memory. */
  staysIdle?: boolean;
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
  /** It has no deadline, and others wait for it: a further process would only repeat its work. */
  isPreparation?: boolean;
}

interface Waiter {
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
  /** The oldest is first. It has read the most into memory, so it is also the first to get a task. */
  readonly #all = new Set<TaskProcess>();
  readonly #working = new Set<TaskProcess>();
  readonly #slow = new Set<TaskProcess>();
  readonly #idle = new Map<TaskProcess, NodeJS.Timeout>();
  readonly #waiting = new Set<Waiter>();
  readonly #tasks = new Map<AbortController, Promise<unknown>>();
  #starting = 0;
  #isClosed = false;

  constructor(options: QueryOptions, size: PoolSize) {
    this.#options = options;
    this.#size = size;
  }

  #start(): void {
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
    const end = (): void => {
      const { staysIdle, usual } = this.#size;
      if (staysIdle && [...this.#all].indexOf(process) < usual) return;
      this.#wake(process);
      process.kill();
    };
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
    const wanted = Math.min(this.#size.usual + this.#slow.size, this.#size.most);
    for (const waiter of this.#waiting) {
      const process = [...this.#all].find((one) => this.#idle.has(one));
      if (!process || this.#working.size >= wanted) break;
      this.#wake(process);
      this.#working.add(process);
      this.#waiting.delete(waiter);
      waiter.resolve(process);
    }
    while (this.#waiting.size > this.#starting && this.#all.size < wanted) this.#start();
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
    task: string,
    input: unknown,
    { signal, onProgress, isPreparation }: TaskOptions & { signal: AbortSignal },
  ): Promise<string> {
    const process = await this.#turn(signal);
    const countAsSlow = (): void => (this.#slow.add(process), this.#dispatch());
    const timers = isPreparation ? [] : [setTimeout(countAsSlow, SLOW_MS)];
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
      this.#working.delete(process);
      this.#rest(process);
      this.#dispatch();
    }
  }

  /** Gives the result as JSON. */
  async run<Name extends keyof Tasks>(
    task: Name,
    input: Parameters<Tasks[Name]>[0],
    { signal, onProgress, isPreparation }: TaskOptions = {},
  ): Promise<string> {
    signal?.throwIfAborted();
    if (this.#isClosed) throw interrupted('the server is stopping');
    if (this.#waiting.size >= LIMITS.waiting)
      throw new HttpError(503, 'LIMIT', `${LIMITS.waiting} requests wait already; try again later`);
    const stopper = new AbortController();
    const cancel = (): void => stopper.abort(signal?.reason);
    signal?.addEventListener('abort', cancel);
    const timer = isPreparation ? undefined : this.#deadlineFor(stopper);
    const running = this.#runInTurn(task, input, {
      signal: stopper.signal,
      onProgress,
      isPreparation,
    });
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
