/** Decodes a text file of any length, piece by piece. */
import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { decodeAs, iconv, isCodePage } from './code-pages.js';
import { guessCodePage, WESTERN } from './guess-code-page.js';
import { decodeUtf8OrLegacy, isMostlyUtf8, UNKNOWN_ENCODING } from './legacy.js';
import { wideEncodingOfText } from './looks-like-text.js';

export interface StreamEncoding {
  /** The config's code page for text that names none. */
  readonly encoding?: string;
  /** The charset that the file names. Valid UTF-8 is read as such all the same. */
  readonly declared?: string;
  /** Is told if the text may be wrong. */
  problem?(message: string): void;
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** Enough to tell an encoding by. */
const FIRST_BYTES = 4096;

/** Browsers read some labels as a larger code page, and so do the programs that write them. */
function codePageOf(label: string | undefined): string | undefined {
  if (!label || /ascii/i.test(label)) return undefined;
  let name = label;
  try {
    name = new TextDecoder(label).encoding.replace(/^x-mac-/, 'mac').replace(/-i$/, '');
  } catch {
    // iconv-lite knows labels that Node does not.
  }
  return isCodePage(name) ? name.replace(/^gbk$/, 'gb18030') : undefined;
}

/** Where a piece can end without cutting a character, in UTF-8 and in any code page. */
function safeEnd(bytes: Buffer): number {
  const line = bytes.lastIndexOf(0x0a) + 1;
  if (line > 0) return line;
  const sign = bytes.findLastIndex((byte) => byte < 0x30) + 1;
  if (sign > 0 || bytes.length < 2 ** 20) return sign;
  return Math.max(
    bytes.length - 4,
    bytes.findLastIndex((byte) => (byte & 0xc0) !== 0x80),
  );
}

/** UTF-8 wherever it is valid, and else one code page. */
class NarrowDecoder implements Decoder {
  readonly #source: StreamEncoding;
  #rest: Buffer = Buffer.alloc(0);

  constructor(source: StreamEncoding) {
    this.#source = source;
  }

  write(chunk: Buffer): string {
    const bytes = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    const end = safeEnd(bytes);
    this.#rest = bytes.subarray(end);
    return this.#decode(bytes.subarray(0, end));
  }

  end(): string {
    return this.#decode(this.#rest);
  }

  #guess: { codePage: string; evidence: number } | undefined;

  /** A guess stands until a piece has much more to tell by. */
  #codePageOf(bytes: Buffer): string {
    const declared = codePageOf(this.#source.declared);
    if (declared) return declared;
    if (this.#guess && this.#guess.evidence > 500) return this.#guess.codePage;
    const evidence = bytes.reduce((count, byte) => count + (byte >> 7), 0);
    if (this.#guess && evidence < 2 * this.#guess.evidence) return this.#guess.codePage;
    const codePage = guessCodePage(bytes, this.#source.encoding);
    if (!codePage) this.#source.problem?.(`the text ${UNKNOWN_ENCODING}`);
    return (this.#guess = { codePage: codePage ?? WESTERN, evidence }).codePage;
  }

  #decode(bytes: Buffer): string {
    if (isUtf8(bytes)) return bytes.toString();
    const latin1 = bytes.toString('latin1');
    if (isMostlyUtf8(latin1)) return decodeUtf8OrLegacy(bytes);
    // A file grows in several editors, so some of its lines may be UTF-8. A few are by chance.
    const lines = latin1.split(/(?<=\n)/).map((line) => Buffer.from(line, 'latin1'));
    const legacy = lines.filter((line) => !isUtf8(line));
    const codePage = this.#codePageOf(Buffer.concat(legacy));
    if (codePage === WESTERN && legacy.length === lines.length) return decodeUtf8OrLegacy(bytes);
    const modern = lines.filter((line) => !isAscii(line)).length - legacy.length;
    if (modern * 10 < legacy.length) return decodeAs(bytes, codePage);
    return lines
      .map((line) => (isUtf8(line) ? line.toString() : decodeAs(line, codePage)))
      .join('');
  }
}

function decoderFor(start: Buffer, source: StreamEncoding): Decoder {
  const wide = wideEncodingOfText(start);
  if (wide) return iconv().getDecoder(wide);
  const { declared = '' } = source;
  if (/utf-?7$/i.test(declared)) return iconv().getDecoder('utf-7');
  if (/2022-?jp/i.test(declared) ? isAscii(start) : start.includes('\x1b$B')) {
    const decoder = new TextDecoder('iso-2022-jp');
    return {
      write: (bytes) => decoder.decode(bytes, { stream: true }),
      end: () => decoder.decode(),
    };
  }
  const isMarked = start[0] === 0xef && start[1] === 0xbb;
  return new NarrowDecoder(isMarked ? { ...source, declared: undefined } : source);
}

/** If `chunks` fails, the text before the fault still comes. */
export async function* decodeStream(
  chunks: AsyncIterable<Buffer>,
  source: StreamEncoding,
): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let start: Buffer = Buffer.alloc(0);
  const begin = (): string => {
    decoder = decoderFor(start, source);
    const isMarked = start.toString('latin1', 0, 3) === '\xef\xbb\xbf';
    return decoder.write(isMarked ? start.subarray(3) : start);
  };
  const rest = (): string => (decoder ? '' : begin()) + (decoder?.end() ?? '');
  try {
    for await (const chunk of chunks) {
      if (decoder) yield decoder.write(chunk);
      else {
        start = start.length > 0 ? Buffer.concat([start, chunk]) : chunk;
        if (start.length >= FIRST_BYTES) yield begin();
      }
    }
  } catch (error) {
    yield rest();
    throw error;
  }
  yield rest();
}
