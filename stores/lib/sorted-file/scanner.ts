import { isUtf8 } from 'node:buffer';
import { MetamineError } from '../../../src/model/errors.js';

/** An item that has not ended after this many bytes is taken for damage. */
const LONGEST_ITEM = 64 * 2 ** 20;
const SPACE = /[ \t\r\n]*/y;

/** Reads a stream of byte strings by patterns, holding only what came since the last `release()`. */
export class Scanner {
  text = '';
  /** The position in `text`. */
  at = 0;
  #released = 0;
  #offset = 0;
  #line = 1;
  readonly #chunks: Iterator<string>;

  constructor(chunks: Iterable<string>) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  /** The position in the stream. */
  get offset(): number {
    return this.#offset + this.at;
  }

  /** Lets go of all that was read. Positions in `text` hold only until the next call. */
  release(): void {
    this.#released = this.at;
    if (this.at < 32_768) return;
    this.#line = this.#lineAt(this.at);
    this.#offset += this.at;
    this.text = this.text.slice(this.at);
    this.at = this.#released = 0;
  }

  /** Reads on; false at the end. It doubles a long item's text, so that retries stay linear. */
  more(): boolean {
    const { length } = this.text;
    if (length - this.#released > LONGEST_ITEM) this.fail('an item does not end within 64 MB');
    do {
      const chunk = this.#chunks.next();
      if (chunk.done) break;
      this.text += chunk.value;
    } while (this.text.length - length <= length - this.#released);
    return this.text.length > length;
  }

  /** The next `count` bytes, or fewer at the end. */
  peek(count = 1): string {
    while (this.at + count > this.text.length && this.more());
    return this.text.slice(this.at, this.at + count);
  }

  /** Consumes a match of a sticky pattern, reading on until there is one that is whole. */
  match(pattern: RegExp): RegExpExecArray | null {
    for (;;) {
      pattern.lastIndex = this.at;
      const found = pattern.exec(this.text);
      if ((!found || pattern.lastIndex === this.text.length) && this.more()) continue;
      if (found) this.at += found[0].length;
      return found;
    }
  }

  skipSpace(): string {
    return this.match(SPACE)?.[0] ?? '';
  }

  /** The text from `start` to here, which must be UTF-8. */
  since(start: number): string {
    const bytes = this.text.slice(start, this.at);
    if (Buffer.byteLength(bytes) !== bytes.length && !isUtf8(Buffer.from(bytes, 'latin1'))) {
      this.fail('the text is not UTF-8', start);
    }
    return bytes;
  }

  fail(cause: string, at = this.at): never {
    throw new MetamineError('BAD_INPUT', `line ${this.#lineAt(at)}: ${cause}`);
  }

  #lineAt(position: number): number {
    let line = this.#line;
    for (let at = -1; (at = this.text.indexOf('\n', at + 1)) >= 0 && at < position;) line++;
    return line;
  }
}
