import type { Feed } from '../indexer/feed.js';
import { messageOf } from '../model/errors.js';
import { backoff } from '../watch/timing.js';
import type { Logger } from './logger.js';

/** Decides when one store gets text. It has turns of its own, so that records never wait for text. */
export class TextFlusher {
  /** Why the last turn failed. */
  error: string | undefined;
  readonly #feed: Feed;
  readonly #log: Logger;
  readonly #signal: AbortSignal;
  #turn: Promise<unknown> = Promise.resolve();
  #running = 0;
  #failures = 0;
  #retryAt = 0;

  constructor(feed: Feed, log: Logger, signal: AbortSignal) {
    this.#feed = feed;
    this.#log = log;
    this.#signal = signal;
  }

  get isBusy(): boolean {
    return this.#running > 0;
  }

  /** Starts a turn if one is due. */
  look(): void {
    if (this.isBusy || this.#signal.aborted || performance.now() < this.#retryAt) return;
    // `flush` has logged its failure.
    if (this.#feed.isTextDue) this.flush().catch(() => undefined);
  }

  /** Makes the store's text equal to the text cache as it is now. */
  flush(): Promise<void> {
    this.#running++;
    const done = this.#turn.then(() => this.#send()).finally(() => this.#running--);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #send(): Promise<void> {
    this.#signal.throwIfAborted();
    try {
      await this.#feed.sendText(this.#signal);
      [this.#failures, this.#retryAt, this.error] = [0, 0, undefined];
    } catch (error) {
      if (this.#signal.aborted) throw error;
      const wait = backoff(++this.#failures);
      [this.#retryAt, this.error] = [performance.now() + wait, messageOf(error)];
      this.#log.warn({ retrySeconds: wait / 1000 }, this.error);
      throw error;
    }
  }
}
