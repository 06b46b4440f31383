/** Coalesces hints by path, and holds each until its file has settled. Times are milliseconds. */

/** How long a path must be quiet, by how many times in a row its file was found to have grown. */
const QUIET = [15, 250, 600, 1500];

/** A path that is never quiet is still looked at this often. */
const LONGEST_HOLD = 5000;

/** A file that was not hinted for this long no longer counts as growing. */
const MEMORY = 3000;

interface Held {
  first: number;
  last: number;
  /** How far the taking of its size has come since the last hint. */
  size: 'unknown' | 'asked' | 'known';
}

interface Growth {
  ino: number;
  size: number;
  streak: number;
  at: number;
}

export interface Due {
  settled: string[];
  /** The files that are still being written. */
  growing: string[];
}

export class HintDebouncer {
  readonly #held = new Map<string, Held>();
  /** Oldest first. */
  readonly #growth = new Map<string, Growth>();

  get size(): number {
    return this.#held.size;
  }

  /** When the hint came that has waited longest. */
  get oldest(): number | undefined {
    // A map keeps its keys in the order in which they were first set.
    const [held] = this.#held.values();
    return held?.first;
  }

  add(path: string, now: number): void {
    this.#held.set(path, { first: this.#held.get(path)?.first ?? now, last: now, size: 'unknown' });
  }

  takeAll(): string[] {
    const paths = [...this.#held.keys()];
    this.#held.clear();
    return paths;
  }

  /** The paths that would be due if their size were known. Each is given once; answer with `noteSize`. */
  takeUnmeasured(now: number): string[] {
    const paths: string[] = [];
    for (const [path, held] of this.#held) {
      const isWaiting = now - held.first < LONGEST_HOLD && now - held.last < (QUIET[0] ?? 0);
      if (held.size !== 'unknown' || isWaiting) continue;
      held.size = 'asked';
      paths.push(path);
    }
    return paths;
  }

  /** `file` is the regular file at the path, if there is one. */
  noteSize(path: string, file: { ino: number; size: number } | undefined, now: number): void {
    const held = this.#held.get(path);
    if (held?.size === 'asked') held.size = 'known';
    const before = this.#growth.get(path);
    this.#growth.delete(path);
    if (!file) return;
    const hasGrown =
      before?.ino === file.ino &&
      file.size > before.size &&
      now - before.at < MEMORY + LONGEST_HOLD;
    this.#growth.set(path, {
      ino: file.ino,
      size: file.size,
      streak: hasGrown ? before.streak + 1 : 0,
      at: now,
    });
  }

  /** Takes the paths that are due. One stays while `isBusy` says that it is still being mined. */
  takeDue(now: number, isBusy: (path: string) => boolean): Due {
    for (const [path, { at }] of this.#growth) {
      if (now - at < MEMORY) break;
      if (!this.#held.has(path)) this.#growth.delete(path);
    }
    const due: Due = { settled: [], growing: [] };
    for (const [path, held] of this.#held) {
      const isOverdue = now - held.first >= LONGEST_HOLD;
      if (!isOverdue && held.size !== 'known') continue;
      const streak = this.#growth.get(path)?.streak ?? 0;
      const isQuiet = now - held.last >= (QUIET[streak] ?? QUIET.at(-1) ?? 0);
      if ((!isQuiet && !isOverdue) || isBusy(path)) continue;
      this.#held.delete(path);
      (isQuiet ? due.settled : due.growing).push(path);
    }
    return due;
  }
}
