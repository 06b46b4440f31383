/**
 * Node drops the kernel's overflow event. But it empties the queue in one go, so an overflow shows
 * as a burst as long as the queue. Half of that counts.
 */
import { readFileSync } from 'node:fs';
import { isSystemError } from '../../../model/errors.js';
import { fileBytesRead } from './looks.js';

/** The size of `struct inotify_event`, without a name. */
const LEAST_EVENT_BYTES = 16;

function numberIn(file: string): number | undefined {
  try {
    return Number(/\d+/.exec(readFileSync(file, 'latin1'))?.[0]);
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return undefined;
  }
}

/** Node passes on no event of a watch that was closed, but the kernel counts the bytes that it read. */
const bytesRead = (): number => (numberIn('/proc/thread-self/io') ?? 0) - fileBytesRead;

/** Each thread has a queue of its own. */
export class OverflowDetector {
  readonly #queueLength = numberIn('/proc/sys/fs/inotify/max_queued_events') ?? 16_384;
  #events = 0;
  #bytes = bytesRead();

  /** So many watches may be closed at once: each leaves an event in the queue. */
  get mostClosings(): number {
    return Math.ceil(this.#queueLength / 16);
  }

  countEvent(): void {
    this.#events++;
  }

  /**
   * Whether the queue may have run over since the last call. Call it each time that it was emptied,
   * and often, as each message to the thread adds a few bytes too.
   */
  hasOverflowed(): boolean {
    const [events, before] = [this.#events, this.#bytes];
    [this.#events, this.#bytes] = [0, bytesRead()];
    // With a short queue, reading the count would itself look like a burst.
    const fullQueueBytes = Math.max(this.#queueLength * LEAST_EVENT_BYTES, 1024);
    return events >= this.#queueLength / 2 || this.#bytes - before >= fullQueueBytes;
  }
}
