import type { Limits } from '../../src/model/limits.js';
import type { MinedFile } from '../../src/model/miner.js';
import { decodeStream } from './filters.js';
import { asCount, asDictionary, damaged, overLimit } from './objects.js';
import type { IndirectObject, Resolve } from './objects.js';
import { Parser } from './syntax.js';

const FIRST_WINDOW = 2048;
const OBJECT_HEADER = /(\d+)\s+(\d+)\s*obj/y;
const STREAM_KEYWORD = /stream(?: *\r\n| *[\r\n])?/y;

/** Reads a PDF's objects by their offsets. */
export class Source {
  readonly file: MinedFile;
  readonly limits: Limits;
  #windowAt = 0;
  #window = '';
  /** Bytes that may yet be parsed or unpacked. It bounds a file whose every object is huge. */
  #budget: number;

  constructor(file: MinedFile, limits: Limits) {
    this.file = file;
    this.limits = limits;
    this.#budget = limits.block * 4;
  }

  #spend(bytes: number): void {
    if ((this.#budget -= bytes) < 0) overLimit('the structure of the PDF', this.limits.block * 4);
  }

  /**
   * Runs `read` at `offset`, on a longer piece of the file each time that it runs out.
   * `origin` is the offset in the file of the parser's text.
   */
  parse<Result>(offset: number, read: (parser: Parser, origin: number) => Result): Result {
    const { size } = this.file;
    if (asCount(offset) === undefined || offset >= size) damaged('an offset is outside the file');
    for (;;) {
      const start = offset - this.#windowAt;
      const held = start < 0 ? 0 : Math.max(0, this.#window.length - start);
      if (held > 0) {
        const parser = new Parser(this.#window, start, this.limits.depth);
        const result = read(parser, this.#windowAt);
        // A token at the very end of the piece may go on beyond it.
        const isClear = !parser.ranOut && parser.at + 32 < this.#window.length;
        if (isClear || offset + held >= size) return result;
      }
      if (held >= this.limits.block) overLimit('an object of the PDF', this.limits.block);
      const length = Math.min(Math.max(FIRST_WINDOW, held * 4), this.limits.block);
      this.#window = this.file.read(offset, length).toString('latin1');
      this.#windowAt = offset;
      if (this.#window.length <= held) damaged('the file shrank while it was read');
      this.#spend(this.#window.length);
    }
  }

  objectAt(offset: number): IndirectObject | undefined {
    return this.parse(offset, (parser, origin) => {
      parser.peek();
      OBJECT_HEADER.lastIndex = parser.at;
      const [header, number, generation] = OBJECT_HEADER.exec(parser.text) ?? [];
      if (!header) return undefined;
      parser.at += header.length;
      const value = parser.value();
      parser.peek();
      STREAM_KEYWORD.lastIndex = parser.at;
      const streamAt = STREAM_KEYWORD.test(parser.text)
        ? origin + STREAM_KEYWORD.lastIndex
        : undefined;
      return { number: Number(number), generation: Number(generation), value, streamAt };
    });
  }

  #storedBytes(start: number, length: number | undefined): Buffer {
    if (length !== undefined && start + length < this.file.size) {
      const after = this.file.read(start + length, 16).toString('latin1');
      if (/^\s*endstream/.test(after)) return this.file.read(start, length);
    }
    // Lengths are often wrong in files that were edited as text.
    for (let reach = 16_384; ; reach *= 4) {
      const bytes = this.file.read(start, Math.min(reach, this.limits.block));
      this.#spend(bytes.length);
      const end = bytes.indexOf('endstream');
      if (end >= 0) return bytes.subarray(0, end);
      if (start + reach >= this.file.size) damaged('the file ends inside a stream');
      if (reach >= this.limits.block) overLimit('a stream of the PDF', this.limits.block);
    }
  }

  /** The decoded data of a stream. */
  streamOf(object: IndirectObject, resolve: Resolve, decrypt?: (data: Buffer) => Buffer): Buffer {
    const dictionary = asDictionary(object.value);
    if (!dictionary || object.streamAt === undefined) {
      damaged(`object ${object.number} is not a stream`);
    }
    const stored = this.#storedBytes(object.streamAt, asCount(resolve(dictionary.get('Length'))));
    const data = decodeStream(decrypt?.(stored) ?? stored, dictionary, resolve, this.limits.block);
    this.#spend(Math.max(stored.length, data.length));
    return data;
  }
}
