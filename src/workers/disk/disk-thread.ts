import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { messageOf, MetamineError } from '../../model/errors.js';
import { awaitEnd } from '../stuck.js';
import type { Call, Calls, Library, Message, Unsubscribe } from './messages.js';

const TICK_MS = 250;

/** A cloud drive that is sound may take seconds to fetch the first byte of a file. */
const SAMPLE_PATIENCE_MS = 12_000;

/** A call was given up, because its disk has stopped answering. */
export class NotAnswering extends MetamineError {
  constructor(path: string) {
    super('IO', `${path} does not answer`);
  }
}

export interface ThreadListener {
  /** The disk answers again after a silence. */
  returned(): void;
  /** Events were lost. */
  overflow(): void;
  /** The thread has died, and its watches with it. */
  lost(): void;
}

interface Waiting {
  name: keyof Calls;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

/**
 * The thread that makes the calls on one disk. When a call does not return, the disk counts as
 * silent and further calls fail at once. That call stays under way, and its reply ends the silence.
 */
export class DiskThread {
  /** The mount points on which calls were made. */
  readonly points = new Set<string>();
  #isSilent = false;
  readonly #worker: Worker;
  readonly #patienceMs: number;
  readonly #listener: ThreadListener;
  readonly #waiting = new Map<number, Waiting>();
  readonly #subscribers = new Map<number, (name?: string) => void>();
  /** Undefined until the thread has started, which may take long on a busy machine. */
  #steps: Int32Array | undefined;
  #lastId = 0;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(patienceMs: number, listener: ThreadListener) {
    this.#patienceMs = patienceMs;
    this.#listener = listener;
    const program = createRequire(import.meta.url).resolve('#built/bundles/disk.cjs');
    // Flags of the host program, such as --input-type, can keep a worker from starting.
    this.#worker = new Worker(program, {
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 4, codeRangeSizeMb: 16 },
    });
    this.#worker.on('message', (message: Message) => this.#receive(message));
    this.#worker.on('error', (error) => {
      this.#isClosed = true;
      this.giveUp(new MetamineError('IO', `a worker thread crashed: ${messageOf(error)}`));
      listener.lost();
    });
    this.#worker.unref();
  }

  get isSilent(): boolean {
    return this.#isSilent;
  }

  #notAnswering(): NotAnswering {
    return new NotAnswering([...this.points].join(', '));
  }

  call<Name extends keyof Calls>(
    name: Name,
    ...args: Parameters<Calls[Name]>
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    if (this.#isSilent || this.#isClosed) return Promise.reject(this.#notAnswering());
    const id = ++this.#lastId;
    this.#post({ id, name, args });
    this.#timer ??= this.#timeCalls();
    return new Promise((resolve, reject) =>
      this.#waiting.set(id, { name, resolve: resolve as Waiting['resolve'], reject }),
    );
  }

  #post(call: Call): void {
    this.#worker.postMessage(call);
  }

  /** Counts ticks, not time: while the whole process is stopped or busy, the disk is not to blame. */
  #timeCalls(): NodeJS.Timeout {
    let [last, ticks]: [number | undefined, number] = [undefined, 0];
    return setInterval(() => {
      const now = this.#steps && Atomics.load(this.#steps, 0);
      [last, ticks] = [now, now !== undefined && now === last ? ticks + 1 : 0];
      if (ticks * TICK_MS < this.#patienceMs) return;
      const isSampling = [...this.#waiting.values()].some(({ name }) => name === 'sample');
      if (isSampling && ticks * TICK_MS < SAMPLE_PATIENCE_MS) return;
      this.#isSilent = true;
      this.giveUp();
    }, TICK_MS);
  }

  #stopTiming(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  /** Fails the calls that are under way. */
  giveUp(error: Error = this.#notAnswering()): void {
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
    this.#stopTiming();
  }

  #receive(message: Message): void {
    if (this.#isClosed) return;
    if ('steps' in message) return void (this.#steps = message.steps);
    if ('changes' in message) {
      for (const [id, names] of message.changes)
        for (const name of names) this.#subscribers.get(id)?.(name);
      if (message.overflowed) this.#listener.overflow();
      return this.#post({ name: 'acknowledge', args: [] });
    }
    const waiting = this.#waiting.get(message.id);
    this.#waiting.delete(message.id);
    if (this.#waiting.size === 0) this.#stopTiming();
    if ('fault' in message) waiting?.reject(Object.assign(new Error(), message.fault));
    else waiting?.resolve(message.result);
    if (!this.#isSilent) return;
    this.#isSilent = false;
    this.#listener.returned();
  }

  /** Reports the names in one folder that change. */
  async subscribe(
    folder: string,
    library: Library,
    changed: (name?: string) => void,
  ): Promise<Unsubscribe> {
    if (this.#isSilent) throw this.#notAnswering();
    const id = ++this.#lastId;
    const unsubscribe = async (): Promise<void> => {
      this.#subscribers.delete(id);
      // A silent thread takes this up when it returns, and a dead one has no watches.
      if (this.#isSilent) this.#post({ name: 'unwatch', args: [id] });
      else await this.call('unwatch', id).catch(() => undefined);
    };
    this.#subscribers.set(id, changed);
    try {
      await this.call('watch', id, folder, library);
    } catch (error) {
      void unsubscribe();
      throw error;
    }
    return unsubscribe;
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.giveUp();
    const ended = awaitEnd(new Set([this.#worker]));
    void this.#worker.terminate();
    await ended;
  }
}
