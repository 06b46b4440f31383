/** In RTF, the font decides which code page the bytes of a text are in. */
import type { EncodingSource } from '../../src/text/legacy.js';
import { decodeCodePage } from '../lib/windows/values.js';

const WESTERN = 1252;
const SYMBOL = 42;

/** By Windows' number for a font's character set. */
// prettier-ignore
const CODE_PAGES: Readonly<Record<number, number>> = {
  0: WESTERN, 2: SYMBOL, 77: 10000, 78: 10001, 79: 10003, 80: 10008, 81: 10002, 85: 10006, 86: 10081,
  88: 10029, 89: 10007, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258,
  177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850,
};
const OTHER_SCRIPTS = new Set([874, 932, 936, 949, 950, 1251, 1253, 1255, 1256]);
const MOST_FONTS = 2 ** 16;

export class Fonts {
  /** The font of text that names none. */
  standard: number | undefined;
  readonly #codePages = new Map<number | undefined, number | undefined>();
  readonly #documentCodePage: number | undefined;
  readonly #context: EncodingSource;

  constructor(documentCodePage: number | undefined, context: EncodingSource) {
    this.#documentCodePage = documentCodePage;
    // Simple writers call every font Western, whatever the document's script is.
    this.#context = OTHER_SCRIPTS.has(documentCodePage ?? WESTERN)
      ? { encoding: `cp${documentCodePage}` }
      : context;
  }

  setCodePage(font: number | undefined, codePage: number | undefined): void {
    if (this.#codePages.size < MOST_FONTS) this.#codePages.set(font, codePage);
  }

  setCharacterSet(font: number | undefined, characterSet = 0): void {
    this.setCodePage(font, CODE_PAGES[characterSet]);
  }

  /** `bytes` has one to a character. */
  decode(bytes: string, font = this.standard): string {
    if (!/[\x80-\xff]/.test(bytes)) return bytes;
    const codePage = this.#codePages.get(font) ?? this.#documentCodePage ?? WESTERN;
    if (codePage === SYMBOL) return bytes.replace(/[\x80-\xff]/g, ' ');
    return decodeCodePage(Buffer.from(bytes, 'latin1'), codePage, this.#context).text;
  }
}
