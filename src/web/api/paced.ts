const LEAST_REST_MS = 400;

/**
 * Gives a function that runs `task` now, or once more after the run in progress. Each run is followed
 * by a rest of four times its length, so that a stream of changes leaves the server time for indexing.
 */
export function paced(task: () => Promise<void>, signal?: AbortSignal): () => void {
  let isBusy = false;
  let isWanted = false;
  async function work(): Promise<void> {
    isBusy = true;
    while (isWanted && !signal?.aborted) {
      isWanted = false;
      const start = performance.now();
      await task();
      const rest = Math.max(LEAST_REST_MS, 4 * (performance.now() - start));
      await new Promise((resolve) => setTimeout(resolve, rest));
    }
    isBusy = false;
  }
  return () => {
    isWanted = true;
    if (!isBusy) void work();
  };
}
