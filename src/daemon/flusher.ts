import type { Feed } from '../indexer/feed.js';
import type { Indexer } from '../indexer/indexer.js';
import { messageOf } from '../model/errors.js';
import { backoff } from '../watch/timing.js';
import type { Logger } from './logger.js';
import type { StoreStatus } from './protocol.js';
import { TextFlusher } from './text-flusher.js';

/** A store that takes long to finish waits this many times as long for quiet. */
const REST_FACTOR = 3;

/** Decides when one store catches up. Each has its own, so a slow or failing one holds up nothing else. */
export class Flusher {
  readonly text: TextFlusher;
  readonly #feed: Feed;
  readonly #indexer: Indexer;
  readonly #log: Logger;
  readonly #stopper = new AbortController();
  #turn: Promise<unknown> = Promise.resolve();
  #running = 0;
  #timer: NodeJS.Timeout | undefined;
  #changed: { first: number; last: number } | undefined;
  #tookMs = 0;
  #failures = 0;
  #error: string | undefined;

  constructor(feed: Feed, indexer: Indexer, log: Logger) {
    this.#feed = feed;
    this.#indexer = indexer;
    this.#log = log;
    this.text = new TextFlusher(feed, log, this.#stopper.signal);
  }

  get status(): StoreStatus {
    return {
      name: this.#feed.label,
      lag: this.#feed.lag,
      error: this.#error ?? this.text.error,
    };
  }

  /** Notes that the index has changed. */
  touch(): void {
    const now = performance.now();
    this.#changed = { first: this.#changed?.first ?? now, last: now };
    if (this.#failures === 0) this.#schedule();
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    if (this.#running > 0 || this.#stopper.signal.aborted) return;
    const { quiet, flush } = this.#indexer.config.watch;
    let wait: number;
    if (this.#failures > 0) wait = backoff(this.#failures);
    else if (this.#changed) {
      const quietAt = this.#changed.last + Math.max(quiet * 1000, REST_FACTOR * this.#tookMs);
      wait = Math.min(quietAt, this.#changed.first + flush * 1000) - performance.now();
    } else return;
    // `flush` has logged its failure, and scheduled the next try.
    this.#timer = setTimeout(() => void this.flush().catch(() => undefined), Math.max(0, wait));
  }

  /** Makes every change so far durable in the store. */
  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#running++;
    const done = this.#turn
      .then(() => this.#catchUp())
      .finally(() => {
        this.#running--;
        this.#schedule();
      });
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #catchUp(): Promise<void> {
    const { signal } = this.#stopper;
    signal.throwIfAborted();
    const started = performance.now();
    this.#changed = undefined;
    try {
      await this.#feed.catchUp(this.#indexer.scannedRoots, signal);
      if (this.#failures > 0)
        this.#log.info({ store: this.#feed.label }, 'the store has caught up');
      [this.#failures, this.#error, this.#tookMs] = [0, undefined, performance.now() - started];
    } catch (error) {
      if (signal.aborted) throw error;
      this.#error = messageOf(error);
      this.#log.warn({ retrySeconds: backoff(++this.#failures) / 1000 }, this.#error);
      throw error;
    }
  }

  stop(reason: unknown): void {
    this.#stopper.abort(reason);
    clearTimeout(this.#timer);
  }
}
