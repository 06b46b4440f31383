/** How much of what follows a mark is shown to whoever confirms it. */
const LOOK_AHEAD = 400;

/** Reads a stream in stretches. A stretch that its reader gives up leaves the cursor inside it. */
export class StreamCursor {
  /** The bytes passed so far. */
  position = 0;
  readonly #source: AsyncIterator<Buffer>;
  #buffer: Buffer = Buffer.alloc(0);
  #isEnded = false;
  /** A fault of the source waits until the bytes before it are read. */
  #fault: { error: unknown } | undefined;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.#source = chunks[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or fewer at the end, without passing them. */
  async peek(length: number): Promise<Buffer> {
    while (this.#buffer.length < length && !this.#isEnded) {
      try {
        const next = await this.#source.next();
        if (next.done) this.#isEnded = true;
        else
          this.#buffer =
            this.#buffer.length > 0 ? Buffer.concat([this.#buffer, next.value]) : next.value;
      } catch (error) {
        this.#isEnded = true;
        this.#fault = { error };
      }
    }
    if (this.#buffer.length === 0 && this.#fault) {
      const { error } = this.#fault;
      this.#fault = undefined;
      throw error;
    }
    return this.#buffer.subarray(0, length);
  }

  /** Passes bytes that were peeked at. */
  pass(length: number): Buffer {
    const passed = this.#buffer.subarray(0, length);
    this.#buffer = this.#buffer.subarray(passed.length);
    this.position += passed.length;
    return passed;
  }

  /** The bytes up to a position, or to the end. */
  async *upTo(position = Infinity): AsyncGenerator<Buffer> {
    while (this.position < position && (await this.peek(1)).length > 0)
      yield this.pass(Math.min(position - this.position, this.#buffer.length));
  }

  /** The bytes before the next `mark` that `confirms` takes, which is given what follows as Latin-1. */
  async *until(mark: Buffer, confirms: (following: string) => boolean): AsyncGenerator<Buffer> {
    const reach = mark.length + LOOK_AHEAD;
    while ((await this.peek(2 * reach)).length > 0) {
      const bytes = this.#buffer;
      const safe = this.#isEnded ? bytes.length : bytes.length - reach;
      let at = bytes.indexOf(mark);
      while (
        at >= 0 &&
        at < safe &&
        !confirms(bytes.toString('latin1', at + mark.length, at + reach))
      )
        at = bytes.indexOf(mark, at + 1);
      if (at === 0) return;
      yield this.pass(at < 0 ? safe : Math.min(at, safe));
    }
  }
}

export async function discard(chunks: AsyncIterator<Buffer>): Promise<void> {
  while (!(await chunks.next()).done);
}
