import { existsSync, readFileSync } from 'node:fs';

const QUEUE_LENGTH = '/proc/sys/fs/inotify/max_queued_events';

/**
 * Node drops the kernel's overflow event. But it empties the queue in one go, so an overflow shows
 * as a burst as long as the queue. Half of that counts, as events of closed watches are not passed on.
 * Gives the function to call for each event.
 */
export function overflowDetector(overflow: () => void): () => void {
  const threshold =
    (existsSync(QUEUE_LENGTH) ? Number(readFileSync(QUEUE_LENGTH, 'latin1')) : 16_384) / 2;
  let burst = 0;
  const judge = (): void => {
    const isOverflow = burst >= threshold;
    burst = 0;
    if (isOverflow) overflow();
  };
  return () => {
    if (burst++ === 0) setImmediate(judge);
  };
}
