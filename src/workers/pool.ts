import { EventEmitter, once } from 'node:events';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import type { MessagePort, Worker } from 'node:worker_threads';
import PQueue from 'p-queue';
import type * as PiscinaModule from 'piscina';
import { runnableMiners } from '../config/registry/built-ins.js';
import { spareAddressSpace } from '../fs/process-limits.js';
import type { Setup } from '../mine/job.js';
import { messageOf, MetamineError } from '../model/errors.js';
import { markInProgress } from './crash-journal.js';
import type { NotAnswering } from './disk/disk-thread.js';
import type { Disks } from './disk/disks.js';
import { TaskDisks } from './disk/task-disks.js';
import { Progress } from './progress.js';
import { awaitEnd } from './stuck.js';
import type { Reply, WorkerData } from './thread/tasks.js';
import { guard } from './watchdog.js';
import type { Excess } from './watchdog.js';

const require = createRequire(import.meta.url);
const { Piscina } = require('piscina') as typeof PiscinaModule;

/** Two, so that one slow file never holds up all others; beyond six the index's writer is the limit. */
export const THREADS = Math.max(2, Math.min(availableParallelism(), 6));

/** How many tasks can run at once: one of each kind for each thread, and one that goes ahead. */
const slotsOf = (threads: number): number => 2 * threads + 1;
export const SLOTS = slotsOf(THREADS);

/** A worker that spends this long on one file counts as stuck. */
const STUCK_MS = 1000;

/** How long a worker stays that was started beside those that do the last tasks. */
const EXTRA_WORKER_MS = 10_000;

/** A worker was lost, and with it its task. */
export class WorkerLost extends Error {
  /** The place in its batch of the job that it was on, if a miner was running. */
  readonly job: number | undefined;
  readonly miner: string;
  readonly excess: Excess | undefined;

  constructor(message: string, job: number | undefined, miner: string, excess?: Excess) {
    super(message);
    this.job = job;
    this.miner = miner;
    this.excess = excess;
  }
}

export interface PoolOptions {
  threads?: number;
  /** The descriptor of the crash journal. */
  journal?: number;
  /** With these, a task whose disk stops answering fails with NotAnswering, and its worker is replaced. */
  disks?: Disks;
}

/** From least to most urgent: a scan, a change that a watcher saw, and one that a caller waits for. */
const URGENCIES = ['background', 'live', 'asked'] as const;
export type Urgency = (typeof URGENCIES)[number];

const rankOf = (urgency: Urgency = 'background'): number => URGENCIES.indexOf(urgency);

/** As p-queue wants it: higher goes first. */
const priorityOf = ({ urgency, isQuick }: TaskOptions): number =>
  rankOf(urgency) * 2 + (isQuick ? 1 : 0);

export interface TaskOptions {
  /** A task goes before the less urgent ones, and cuts their batches short. By default `background`. */
  urgency?: Urgency;
  /** Whether it goes before the other tasks of its urgency, as a listing does, which gives them work. */
  isQuick?: boolean;
  /** The file or folder of each item of its batch. */
  paths?: readonly string[];
  signal?: AbortSignal;
}

export interface LastTaskOptions extends Pick<TaskOptions, 'paths' | 'signal'> {
  /** The seconds that one file may take while it makes progress. */
  longest?: number;
  /** Whether it does not wait for the other last tasks, which may be long. */
  isAhead?: boolean;
  /** A port in the task's input. */
  port?: MessagePort;
}

/** The worker threads, behind a queue with priorities. Deadlines and memory limits live here alone. */
export class Pool {
  readonly setup: Setup;
  readonly #queue: PQueue;
  readonly #piscina: PiscinaModule.Piscina;
  readonly #data: WorkerData;
  readonly #freeSlots: number[];
  /** The last tasks have slots of their own, so no other task waits for one. */
  readonly #freeLastSlots: number[];
  readonly #runningLast = new Set<Progress>();
  /** Tells of each task's end. */
  readonly #events = new EventEmitter().setMaxListeners(0);
  /** The urgency of each other running task. */
  readonly #running = new Map<Progress, Urgency | undefined>();
  /** The living threads, also those that piscina has given up. */
  readonly #threads = new Set<Worker>();
  readonly #disks: Disks | undefined;
  #spare: Pool | undefined;

  constructor(setup: Setup, { threads = THREADS, journal, disks }: PoolOptions = {}) {
    spareAddressSpace();
    this.#disks = disks;
    this.setup = setup;
    this.#queue = new PQueue({ concurrency: threads });
    // A task that leaves the queue without a run changes what is idle too.
    this.#queue.on('next', () => this.#events.emit('end'));
    this.#freeSlots = Array.from({ length: threads }, (_, slot) => slot);
    this.#freeLastSlots = Array.from({ length: threads + 1 }, (_, slot) => threads + slot);
    this.#data = { setup, progress: Progress.allocate(slotsOf(threads)), journal };
    this.#piscina = new Piscina({
      filename: require.resolve('#built/src/workers/thread/start.cjs'),
      name: 'survey',
      workerData: this.#data,
      minThreads: threads,
      maxThreads: slotsOf(threads),
      idleTimeout: EXTRA_WORKER_MS,
      atomics: 'disabled',
      recordTiming: false,
      // Flags of the host program, such as --input-type, can keep a worker from starting.
      execArgv: [],
      // Well above the watchdog's limit, which ends a worker more gently than V8 does.
      resourceLimits: {
        maxOldGenerationSizeMb: 1024 + (setup.limits.memory / 2 ** 20) * 3,
        maxYoungGenerationSizeMb: 24,
        // The default reserves 512 MB of address space for each thread, which counts under `ulimit -v`.
        codeRangeSizeMb: 64,
      },
    });
    // A worker that dies between tasks is replaced, and no task is the worse for it.
    this.#piscina.on('error', () => undefined);
  }

  /** Runs an export of the worker's module. Throws WorkerLost if the worker dies or must be ended. */
  run<Result>(name: string, input: unknown, options: TaskOptions = {}): Promise<Result> {
    const priority = priorityOf(options);
    for (const progress of this.#runningLast) progress.hurried = true;
    if (rankOf(options.urgency) > 0 && this.idle === 0)
      return this.#runUrgently(name, input, options);
    return this.#queue.add(() => this.#dispatch<Result>(name, input, options), { priority });
  }

  /**
   * Like `run`, for a task that starts only when a worker has nothing else to do. Any other task cuts
   * its batch short, and gets a further worker until then.
   */
  async runLast<Result>(name: string, input: unknown, options: LastTaskOptions): Promise<Result> {
    const { signal, isAhead } = options;
    while (this.idle <= (isAhead ? 0 : this.#runningLast.size) || this.#freeLastSlots.length === 0)
      await once(this.#events, 'end', { signal }).catch(() => signal?.throwIfAborted());
    return this.#dispatch<Result>(name, input, options, true);
  }

  /** While each worker is stuck on one file, urgent work goes to a spare one. */
  async #runUrgently<Result>(name: string, input: unknown, options: TaskOptions): Promise<Result> {
    for (const [progress, urgency] of this.#running)
      if (rankOf(urgency) < rankOf(options.urgency)) progress.hurried = true;
    const steps = (): string => Array.from(this.#running.keys(), ({ step }) => step).join();
    const patience = new AbortController();
    let before = steps();
    const timer = setInterval(() => {
      if (before === steps()) patience.abort();
      before = steps();
    }, STUCK_MS);
    const dispatch = (): Promise<Result> => {
      clearInterval(timer);
      return this.#dispatch<Result>(name, input, options);
    };
    try {
      return await this.#queue.add(dispatch, {
        priority: priorityOf(options),
        signal: patience.signal,
      });
    } catch (error) {
      clearInterval(timer);
      if (!patience.signal.aborted) throw error;
    }
    options.signal?.throwIfAborted();
    this.#spare ??= new Pool(this.setup, { threads: 1, disks: this.#disks });
    return this.#spare.run(name, input, { signal: options.signal, paths: options.paths });
  }

  /** Makes each running batch return after its current file. */
  hurry(): void {
    for (const progress of this.#running.keys()) progress.hurried = true;
  }

  /** How many workers have nothing to do. */
  get idle(): number {
    return Math.max(0, this.#freeSlots.length - this.#queue.size);
  }

  async #dispatch<Result>(
    name: string,
    input: unknown,
    { urgency, signal, paths, longest, port }: TaskOptions & LastTaskOptions,
    isLast = false,
  ): Promise<Result> {
    signal?.throwIfAborted();
    const disks = this.#disks && paths && new TaskDisks(this.#disks, paths);
    const freeSlots = isLast ? this.#freeLastSlots : this.#freeSlots;
    const slot = freeSlots.shift() ?? 0;
    const progress = new Progress(this.#data.progress, slot);
    progress.enter('called');
    progress.hurried = false;
    if (isLast) this.#runningLast.add(progress);
    else this.#running.set(progress, urgency);
    const stopper = new AbortController();
    const abort = (): void => {
      this.#noteThreads();
      stopper.abort();
    };
    signal?.addEventListener('abort', abort);
    let lost: WorkerLost | undefined;
    let silence: NotAnswering | undefined;
    const release = guard(
      progress,
      { ...this.setup.limits, longest },
      (excess) => {
        lost ??= this.#lost(progress, excess);
        abort();
      },
      (seconds) =>
        disks?.watch(progress.job, seconds, (fault) => {
          silence = fault;
          abort();
        }),
    );
    let reply: Reply<Result>;
    try {
      reply = (await this.#piscina.run(
        { slot, input },
        { name, signal: stopper.signal, transferList: port && [port] },
      )) as Reply<Result>;
    } catch (error) {
      signal?.throwIfAborted();
      if (lost?.excess === 'timeout' && lost.job !== undefined)
        silence ??= await disks?.faultAt(lost.job);
      if (silence) throw silence;
      lost ??= this.#lost(
        progress,
        /memory limit/.test(messageOf(error)) ? 'memory' : undefined,
        error,
      );
      if (progress.state !== 'loading') throw lost;
      throw new MetamineError('CONFIG', `the miners could not be loaded: a module ${lost.message}`);
    } finally {
      release();
      signal?.removeEventListener('abort', abort);
      if (this.#data.journal !== undefined) markInProgress(this.#data.journal, slot);
      this.#running.delete(progress);
      this.#runningLast.delete(progress);
      freeSlots.push(slot);
      this.#events.emit('end');
    }
    if ('result' in reply) return reply.result;
    throw new MetamineError(reply.code, reply.message);
  }

  #lost(progress: Progress, excess?: Excess, error?: unknown): WorkerLost {
    const { timeout, memory } = this.setup.limits;
    const messages = {
      timeout: `timed out after ${timeout} s (limits.timeout)`,
      overlong: 'did not end in the time that one file may take (text.limits.timeout)',
      memory: `ran out of memory: it took more than ${Math.round(memory / 2 ** 20)} MB (limits.memory)`,
    };
    const miner = runnableMiners(this.setup.miners)[progress.miner]?.name ?? '';
    return new WorkerLost(
      excess ? messages[excess] : `crashed: ${messageOf(error)}`,
      progress.state === 'mining' ? progress.job : undefined,
      miner,
      excess,
    );
  }

  #noteThreads(): void {
    for (const thread of this.#piscina.threads) {
      if (this.#threads.has(thread)) continue;
      this.#threads.add(thread.once('exit', () => this.#threads.delete(thread)));
    }
  }

  async close(): Promise<void> {
    this.#noteThreads();
    void this.#piscina.destroy();
    await Promise.all([awaitEnd(this.#threads), this.#spare?.close()]);
  }
}
