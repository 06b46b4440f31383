import { folderOf, isWithin } from '../../fs/paths.js';
import type { HintSink, Watcher } from './watcher.js';

/** However large the tree, polling rests for this many times as long as it works. */
const REST_FACTOR = 3;

/** Looks at its folders again and again: for network mounts, and for what cannot be watched. */
export class PollWatcher implements Watcher {
  readonly name = 'poll';
  readonly #sink: HintSink;
  readonly #intervalMs: number;
  /** Each stands for all below it. */
  readonly #folders = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(sink: HintSink, seconds: number) {
    this.#sink = sink;
    this.#intervalMs = seconds * 1000;
  }

  get polled(): number {
    return this.#folders.size;
  }

  covers(folder: string): boolean {
    if (this.#folders.size === 0) return false;
    for (let path = folder; !this.#folders.has(path); path = folderOf(path))
      if (path === '/') return false;
    return true;
  }

  enter(folder: string): void {
    if (this.#closed || this.covers(folder)) return;
    this.#folders.add(folder);
    this.#timer ??= setTimeout(() => void this.#look(), this.#intervalMs);
  }

  leave(folder: string): void {
    for (const polled of this.#folders) if (isWithin(polled, folder)) this.#folders.delete(polled);
  }

  async #look(): Promise<void> {
    const started = performance.now();
    await this.#sink.recheck([...this.#folders]);
    const rest = Math.max(
      this.#intervalMs,
      Math.min(REST_FACTOR * (performance.now() - started), 600_000),
    );
    this.#timer = this.#folders.size > 0 ? setTimeout(() => void this.#look(), rest) : undefined;
  }

  close(): Promise<void> {
    this.#closed = true;
    this.#folders.clear();
    clearTimeout(this.#timer);
    return Promise.resolve();
  }
}
