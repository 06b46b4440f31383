/** A file of this size that took this long to read waits this many times as long for its next turn. */
const COSTLY = { bytes: 2 ** 20, ms: 500, factor: 10 };

/** Keeps a large file that changes all the time, such as a log, from keeping a worker busy for good. */
export class Rests {
  /** When each rest ends, by the id of the file's record. */
  readonly #ends = new Map<number, number>();

  /** Call when the work on a file ends. */
  note(id: number, bytes: number, startedAt = performance.now()): void {
    const now = performance.now();
    if (bytes < COSTLY.bytes || now - startedAt < COSTLY.ms) return;
    for (const [other, end] of this.#ends) if (end < now) this.#ends.delete(other);
    this.#ends.set(id, now + COSTLY.factor * (now - startedAt));
  }

  has(id: number): boolean {
    return (this.#ends.get(id) ?? 0) > performance.now();
  }
}
