/**
 * A browser opens six connections to a server. Thumbnails take only some, so that a search never
 * waits behind a screenful of them.
 */
const MOST_AT_ONCE = 4;

const waiting = new Set<() => void>();
const running = new Set<() => void>();

function startNext(): void {
  for (const start of waiting) {
    if (running.size >= MOST_AT_ONCE) return;
    waiting.delete(start);
    running.add(start);
    start();
  }
}

/** Gives the function that gives up the turn, or breaks off the request. */
export function loadInTurn(
  image: HTMLImageElement,
  url: string,
  onEnd: (isLoaded: boolean) => void,
): () => void {
  function start(): void {
    image.onload = image.onerror = (event) => {
      running.delete(start);
      onEnd((event as Event).type === 'load');
      startNext();
    };
    image.src = url;
  }
  waiting.add(start);
  startNext();
  return () => {
    waiting.delete(start);
    if (!running.delete(start)) return;
    image.onload = image.onerror = null;
    image.removeAttribute('src');
    // The others that leave the screen in this same redraw must not start first.
    queueMicrotask(startNext);
  };
}
