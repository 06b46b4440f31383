import type { TextFile } from './cache/reader.js';
import type { OpenCache } from './writing/open-cache.js';

type Waiting = 'pending' | 'retry' | 'ocr';

const PAGE = 1000;

/** Of the changes that come in during a round, this many go ahead. The others wait their turn. */
const MOST_AHEAD = 5000;

/** Gives each waiting file of the cache once. Files that have just changed go ahead of a backlog. */
export class TextQueue {
  readonly #cache: OpenCache;
  readonly #states: Waiting[];
  #page: TextFile[] = [];
  #after = 0;
  readonly #ahead = new Map<number, TextFile>();
  /** The stamps of the files that went ahead. The cache may still list them as pending. */
  readonly #taken = new Map<number, string>();

  /** The files of each state come before those of the next. */
  constructor(cache: OpenCache, states: readonly Waiting[]) {
    this.#cache = cache;
    this.#states = [...states];
  }

  putAhead(files: readonly TextFile[]): void {
    for (const file of files) if (this.#ahead.size < MOST_AHEAD) this.#ahead.set(file.id, file);
  }

  takeAhead(): TextFile | undefined {
    const [file] = this.#ahead.values();
    if (!file) return undefined;
    this.#ahead.delete(file.id);
    this.#taken.set(file.id, file.stamp);
    return file;
  }

  take(): TextFile | undefined {
    for (let state; (state = this.#states[0]);) {
      const file = this.#page.pop();
      if (file && this.#taken.get(file.id) !== file.stamp) return file;
      if (file) continue;
      const wanted = state;
      const page = this.#cache.read((cache) => cache?.waiting(wanted, this.#after, PAGE) ?? []);
      this.#after = page.at(-1)?.id ?? 0;
      if (page.length === 0) this.#states.shift();
      this.#page = page.reverse();
    }
    return undefined;
  }
}
