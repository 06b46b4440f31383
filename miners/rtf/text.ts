/** The text of an RTF document of any length. */
import type { TextSink } from '../../src/model/document-text.js';
import { decodeText, wideEncodingOf } from '../../src/text/decode.js';
import type { EncodingSource } from '../../src/text/legacy.js';
import { inMemory, refuse } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { SYMBOLS, TOKEN } from './groups.js';
import { RtfWriter } from './text-writer.js';

const WINDOW = 2 ** 18;
/** A token that starts this near the end of a window may be cut, and is left for the next. */
const LONGEST_CONTROL = 64;
/** All that matters in a group that is passed over. */
const STRUCTURE = /\\bin(\d+) ?|\\[\\{}]|[{}]/g;

class Tokenizer {
  readonly #writer: RtfWriter;
  /** How many of the open groups are passed over. */
  #skipped = 0;

  constructor(writer: RtfWriter) {
    this.#writer = writer;
  }

  /** Reads the tokens that start before `end`, and gives the place of the next. */
  read(source: string, end: number): number {
    let at = 0;
    while (at < end) at = this.#skipped > 0 ? this.#skip(source, at, end) : this.#token(source, at);
    return at;
  }

  #skip(source: string, at: number, end: number): number {
    STRUCTURE.lastIndex = at;
    const match = STRUCTURE.exec(source);
    if (!match || match.index >= end) return end;
    if (match[0] === '{') this.#skipped++;
    else if (match[0] === '}' && --this.#skipped === 0) this.#writer.closeGroup();
    return STRUCTURE.lastIndex + Number(match[1] ?? 0);
  }

  #token(source: string, at: number): number {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(source);
    if (!match) return source.length;
    const [token, word, number, hex, symbol, brace, text] = match;
    const writer = this.#writer;
    const next = at + token.length;
    if (word === 'bin') return next + Math.max(0, Number(number ?? 0));
    if (text) writer.addBytes(text);
    else if (hex) writer.addBytes(String.fromCharCode(parseInt(hex, 16)));
    else if (brace === '{') writer.openGroup();
    else if (brace) writer.closeGroup();
    else if (symbol && '\\{}'.includes(symbol)) writer.addBytes(symbol);
    else {
      const name = word ?? (symbol && (SYMBOLS[symbol] ?? symbol));
      if (name && writer.control(name, number ? Number(number) : undefined)) this.#skipped = 1;
    }
    return next;
  }
}

/** RTF is made of bytes, but scripts and editors save it as UTF-16 too. */
const asBytes = (file: Bytes): Bytes =>
  wideEncodingOf(file.read(0, 512))
    ? inMemory(Buffer.from(decodeText(file.read(0, file.size))))
    : file;

export async function writeRtfText(
  saved: Bytes,
  sink: TextSink,
  context: EncodingSource,
): Promise<void> {
  const file = asBytes(saved);
  const head = file.read(0, 512).toString('latin1');
  let at = head.indexOf('{\\rtf');
  if (at < 0) refuse('not an RTF file: its signature is missing');
  const writer = new RtfWriter(sink, head, context);
  const tokenizer = new Tokenizer(writer);
  while (at < file.size) {
    const source = file.read(at, WINDOW).toString('latin1');
    at += tokenizer.read(source, source.length - (source.length < WINDOW ? 0 : LONGEST_CONTROL));
    await sink.drain();
  }
  writer.end();
}
