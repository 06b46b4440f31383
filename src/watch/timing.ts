/** Milliseconds to wait after the nth failure in a row: from half a second, doubling, up to a minute. */
export function backoff(failures: number): number {
  return Math.min(250 * 2 ** failures, 60_000);
}

/** Waits for `work`, but no longer than `ms`. Says whether it ended in time; how it ended is its own matter. */
export async function within(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  const ended = (): boolean => true;
  return Promise.race([work.then(ended, ended), late]).finally(() => clearTimeout(timer));
}
