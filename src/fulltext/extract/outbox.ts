import type { TextEvent, TextMessage, TextRequest } from './job.js';

/** A message is sent once it is this large or this old. */
const MESSAGE = { bytes: 2 ** 18, ms: 50 };

/** More than a transaction of the cache takes, so that reading goes on while one is written. */
const MOST_UNTAKEN = 8 * 2 ** 20;

/** Sends a worker's events to the main thread, and blocks while too many are on their way. */
export class Outbox {
  readonly #request: TextRequest;
  readonly #hold: (wait: () => void) => void;
  #message: TextMessage = { events: [], bytes: 0 };
  #sentAt = performance.now();

  /** `hold` runs each wait. */
  constructor(request: TextRequest, hold: (wait: () => void) => void) {
    this.#request = request;
    this.#hold = hold;
  }

  add(event: TextEvent, bytes: number): void {
    this.#message.events.push(event);
    this.#message.bytes += bytes;
    if (this.#message.bytes > MESSAGE.bytes || performance.now() - this.#sentAt > MESSAGE.ms)
      this.send();
  }

  send(): void {
    const { port, untaken } = this.#request;
    for (let bytes: number; (bytes = Atomics.load(untaken, 0)) > MOST_UNTAKEN;)
      this.#hold(() => Atomics.wait(untaken, 0, bytes));
    Atomics.add(untaken, 0, this.#message.bytes);
    port.postMessage(this.#message);
    this.#message = { events: [], bytes: 0 };
    this.#sentAt = performance.now();
  }
}
