import { setImmediate } from 'node:timers/promises';
import type { Changes, Library, Message, Unsubscribe } from '../messages.js';
import { subscribeInotify } from './inotify.js';
import { step } from './looks.js';
import { OverflowDetector } from './overflow.js';

/** Past this many names that the main thread has yet to take, it is told to look at everything. */
const MOST_NAMES = 100_000;

const CHECK_MS = 1000;

/** Resolves once the event loop has emptied the kernel's queue, in whichever phase it is now. */
const queueEmptied = (): Promise<void> => setImmediate().then(() => setImmediate());

/** The watched folders of one disk. To add a watch, the kernel looks the path up, which may hang. */
export class Subscriptions {
  readonly #send: (message: Message) => void;
  readonly #open = new Map<number, Promise<Unsubscribe>>();
  #chokidar: Promise<typeof import('./chokidar.js')> | undefined;
  #detector: OverflowDetector | undefined;
  #changes: Changes = new Map();
  #names = 0;
  #overflowed = false;
  #isInBurst = false;
  #isAcknowledged = true;
  /** The watches that are closed together next, and when that is done. */
  #closing: { watches: Unsubscribe[]; done: Promise<void> } | undefined;
  #lastClosing = Promise.resolve();

  constructor(send: (message: Message) => void) {
    this.#send = send;
  }

  readonly watch = async (id: number, folder: string, library: Library): Promise<void> => {
    const subscription = this.#subscribe(folder, library, (name) => this.#changed(id, name));
    this.#open.set(id, subscription);
    await subscription;
  };

  async #subscribe(
    folder: string,
    library: Library,
    changed: (name?: string) => void,
  ): Promise<Unsubscribe> {
    const subscribe =
      library === 'chokidar'
        ? (await (this.#chokidar ??= import('./chokidar.js'))).subscribeChokidar
        : subscribeInotify;
    if (!this.#detector) setInterval(() => this.#endBurst(), CHECK_MS);
    this.#detector ??= new OverflowDetector();
    return subscribe(folder, changed);
  }

  readonly unwatch = async (id: number): Promise<void> => {
    const subscription = this.#open.get(id);
    this.#open.delete(id);
    // Whoever asked for the watch has heard why it failed.
    const unsubscribe = await subscription?.catch(() => undefined);
    if (!unsubscribe) return;
    if (!this.#closing || this.#closing.watches.length >= (this.#detector?.mostClosings ?? 1)) {
      const watches: Unsubscribe[] = [];
      this.#lastClosing = this.#lastClosing.then(() => this.#close(watches));
      this.#closing = { watches, done: this.#lastClosing };
    }
    this.#closing.watches.push(unsubscribe);
    await this.#closing.done;
  };

  /** Closing a watch hides its queued events from the count, so the queue is emptied around it. */
  async #close(watches: Unsubscribe[]): Promise<void> {
    await queueEmptied();
    if (this.#closing?.watches === watches) this.#closing = undefined;
    await Promise.allSettled(watches.map(async (unsubscribe) => unsubscribe()));
    await queueEmptied();
    step();
    this.#endBurst();
  }

  #changed(id: number, name?: string): void {
    this.#detector?.countEvent();
    if (!this.#isInBurst) void setImmediate().then(() => this.#endBurst());
    this.#isInBurst = true;
    const names = this.#changes.get(id) ?? new Set();
    if (names.has(name)) return;
    if (++this.#names > MOST_NAMES) this.#overflowed = true;
    else this.#changes.set(id, names.add(name));
  }

  #endBurst(): void {
    this.#isInBurst = false;
    if (this.#detector?.hasOverflowed()) this.#overflowed = true;
    if (this.#isAcknowledged) this.#report();
  }

  #report(): void {
    if (this.#changes.size === 0 && !this.#overflowed) return;
    this.#send({ changes: this.#changes, overflowed: this.#overflowed });
    this.#changes = new Map();
    [this.#names, this.#overflowed, this.#isAcknowledged] = [0, false, false];
  }

  /** The main thread has taken the last report. Until then changes gather here, each name once. */
  readonly acknowledge = (): void => {
    this.#isAcknowledged = true;
    this.#report();
  };

  /** Reports all that the kernel has queued. */
  readonly drain = async (): Promise<void> => {
    await queueEmptied();
    this.#report();
  };
}
