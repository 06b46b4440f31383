import type { parseFromTokenizer } from 'music-metadata';
import { MetamineError } from '../../src/model/errors.js';
import type { Bytes } from '../lib/binary/bytes.js';

type Tokenizer = Parameters<typeof parseFromTokenizer>[0];
type Range = Parameters<Tokenizer['peekBuffer']>[1];

interface Token<Value> {
  len: number;
  get(bytes: Uint8Array, offset: number): Value;
}

const later = <Value>(compute: () => Value): Promise<Value> => Promise.resolve().then(compute);

/** Lets music-metadata read a file by range. */
export class RangeTokenizer implements Tokenizer {
  readonly fileInfo: { size: number; path: string };
  position = 0;
  readonly #file: Bytes;

  /** The extension chooses the parser. */
  constructor(file: Bytes, extension: string) {
    this.#file = file;
    this.fileInfo = { size: file.size, path: `file.${extension}` };
  }

  #take(position: number, length: number, advance: boolean, mayBeLess = false): Buffer {
    const bytes = this.#file.read(position, length);
    if (bytes.length < length && !mayBeLess) {
      throw new MetamineError('BAD_INPUT', 'truncated file: it ends inside its headers');
    }
    if (advance) this.position = position + bytes.length;
    return bytes;
  }

  #fill(target: Uint8Array, range: Range, advance: boolean): Promise<number> {
    const { position = this.position, length = target.length, mayBeLess } = range ?? {};
    return later(() => this.#take(position, length, advance, mayBeLess).copy(target));
  }

  #decode<Value>(token: Token<Value>, position: number, advance: boolean): Promise<Value> {
    // Some tokens view the whole memory behind their bytes, so they get a copy.
    return later(() => token.get(new Uint8Array(this.#take(position, token.len, advance)), 0));
  }

  peekBuffer(target: Uint8Array, range?: Range): Promise<number> {
    return this.#fill(target, range, false);
  }

  readBuffer(target: Uint8Array, range?: Range): Promise<number> {
    return this.#fill(target, range, true);
  }

  peekToken<Value>(token: Token<Value>, position?: number | null): Promise<Value> {
    return this.#decode(token, position ?? this.position, false);
  }

  readToken<Value>(token: Token<Value>, position = this.position): Promise<Value> {
    return this.#decode(token, position, true);
  }

  peekNumber(token: Token<number>): Promise<number> {
    return this.peekToken(token);
  }

  readNumber(token: Token<number>): Promise<number> {
    return this.readToken(token);
  }

  ignore(length: number): Promise<number> {
    const skipped = Math.max(0, Math.min(length, this.fileInfo.size - this.position));
    this.position += skipped;
    return Promise.resolve(skipped);
  }

  setPosition(position: number): void {
    this.position = position;
  }

  supportsRandomAccess(): boolean {
    return true;
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  abort(): Promise<void> {
    return Promise.resolve();
  }
}
