import type { IndexChange } from '../crawl/commit.js';
import type { Disks } from '../workers/disk/disks.js';

/** A file that grew by its own path this many times in a row is taken for the output. */
const ECHOES = 3;

const MOST_BYTES = 2 ** 16;
const MOST_FILES = 1000;

/**
 * Finds the watched files that the change events are written to, as each event about one would
 * cause the next. No descriptor tells them when the events pass through `tee` or `jq`, but their
 * content does: after each event about such a file, it grows by a line that names it.
 */
export class OwnOutput {
  readonly #disks: Disks;
  readonly #onFound: (path: string) => void;
  /** The files last reported, by id, the longest ago first. */
  readonly #recent = new Map<number, { size: number; echoes: number }>();
  readonly #outputs = new Set<number>();

  constructor(disks: Disks, onFound: (path: string) => void) {
    this.#disks = disks;
    this.#onFound = onFound;
  }

  /** Whether a change is only the output growing. Call it for each change. */
  isEcho(change: IndexChange): boolean {
    if (change.type !== 'update') return false;
    const { id, size } = change.record;
    if (this.#outputs.has(id)) return true;
    const file = this.#recent.get(id) ?? { size, echoes: 0 };
    this.#recent.delete(id);
    this.#recent.set(id, file);
    const [oldest = id] = this.#recent.keys();
    if (this.#recent.size > MOST_FILES) this.#recent.delete(oldest);
    const start = file.size;
    file.size = size;
    if (size <= start) return false;
    void this.#namesItself(change.path, start, size).then((isNamed) => {
      file.echoes = isNamed ? file.echoes + 1 : 0;
      if (file.echoes !== ECHOES) return;
      this.#outputs.add(id);
      this.#onFound(change.path);
    });
    return false;
  }

  async #namesItself(path: string, start: number, end: number): Promise<boolean> {
    const length = Math.min(end - start, MOST_BYTES);
    const text = await this.#disks.call(path, 'text', path, start, length).catch(() => '');
    const plain = path.toWellFormed();
    return [plain, JSON.stringify(plain).slice(1, -1)].some((form) => text.includes(form));
  }
}
