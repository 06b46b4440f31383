import { MetamineError } from '../../src/model/errors.js';
import { decodeUtf8OrLegacy } from '../../src/text/decode.js';
import { damaged, Reference } from './objects.js';
import type { Dictionary, Value } from './objects.js';

const SPACE = /[\0\t\n\f\r ]*(?:%[^\n\r]*[\0\t\n\f\r ]*){0,999}/y;
const WORD = /[^\0\t\n\f\r ()<>[\]{}/%]*/y;
const REFERENCE_END = /[\0\t\n\f\r ]+\d+[\0\t\n\f\r ]+R/y;
const REFERENCES = /\[[\d\sR]*(?:\]|$)/y;
const IN_STRING = /\\[^]|[()]/g;
const ESCAPE = /\\([0-7]{1,3}|\r\n|[^])/g;
const ESCAPED = new Map(
  Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', '\n': '', '\r': '', '\r\n': '' }),
);

const byte = (digits: string, radix: number): string =>
  String.fromCharCode(parseInt(digits, radix) & 0xff);

export function fromHex(text: string): Buffer {
  const digits = text.replace(/[^\da-f]+/gi, '');
  return Buffer.from(digits.length % 2 ? `${digits}0` : digits, 'hex');
}

/** Reads objects from a piece of a file, held as Latin-1. */
export class Parser {
  readonly text: string;
  at: number;
  /** Whether the text ended too soon, so that what was read is incomplete. */
  ranOut = false;
  readonly #depth: number;

  constructor(text: string, at: number, depth: number) {
    this.text = text;
    this.at = at;
    this.#depth = depth;
  }

  #take(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  #runOut(): null {
    this.at = this.text.length;
    this.ranOut = true;
    return null;
  }

  /** Passes white space and comments, and gives the next character. */
  peek(): string {
    const next = this.text.charAt(this.at);
    if (next > '%') return next;
    this.#take(SPACE);
    if (this.at >= this.text.length) this.#runOut();
    return this.text.charAt(this.at);
  }

  /** The next number or keyword. It is empty before a delimiter. */
  word(): string {
    this.peek();
    return this.#wordHere();
  }

  #wordHere(): string {
    const start = this.at;
    this.#take(WORD);
    if (this.at >= this.text.length) this.#runOut();
    return this.text.slice(start, this.at);
  }

  #name(): string {
    this.at++;
    const name = this.#wordHere();
    if (!/[#\x80-\xff]/.test(name)) return name;
    const bytes = name.replace(/#([\da-f]{2})/gi, (_, hex: string) => byte(hex, 16));
    return decodeUtf8OrLegacy(Buffer.from(bytes, 'latin1'));
  }

  #literalString(): Buffer | null {
    const start = (IN_STRING.lastIndex = this.at + 1);
    for (let open = 1; open > 0;) {
      const found = IN_STRING.exec(this.text)?.[0];
      if (!found) return this.#runOut();
      open += found === '(' ? 1 : found === ')' ? -1 : 0;
    }
    this.at = IN_STRING.lastIndex;
    const bytes = this.text
      .slice(start, this.at - 1)
      .replace(ESCAPE, (_, code: string) =>
        /^[0-7]/.test(code) ? byte(code, 8) : (ESCAPED.get(code) ?? code),
      );
    return Buffer.from(bytes, 'latin1');
  }

  #hexString(): Buffer | null {
    const start = this.at + 1;
    this.at = this.text.indexOf('>', start) + 1;
    return this.at > 0 ? fromHex(this.text.slice(start, this.at - 1)) : this.#runOut();
  }

  #array(level: number): Value[] {
    const items: Value[] = [];
    for (this.at++; this.peek() !== ']' && !this.ranOut;) items.push(this.value(level + 1));
    this.at++;
    return items;
  }

  #dictionary(level: number): Dictionary {
    const entries: Dictionary = new Map();
    for (this.at += 2; this.peek() !== '>' && !this.ranOut;) {
      const key = this.value(level + 1);
      // The children of a page tree can run to megabytes, and the tree holds their count.
      if (key === 'Kids' && this.peek() === '[' && this.#take(REFERENCES)) continue;
      // Some writers leave spaces in a name, or a key without its value.
      if (typeof key === 'string' && this.peek() !== '>') entries.set(key, this.value(level + 1));
    }
    this.at += 2;
    return entries;
  }

  value(level = 0): Value {
    if (level > this.#depth) {
      const message = `PDF objects are nested deeper than ${this.#depth} levels (limits.depth)`;
      throw new MetamineError('LIMIT', message);
    }
    switch (this.peek()) {
      case '/':
        return this.#name();
      case '(':
        return this.#literalString();
      case '[':
        return this.#array(level);
      case '<':
        return this.text[this.at + 1] === '<' ? this.#dictionary(level) : this.#hexString();
    }
    const word = this.#wordHere();
    if (word === '') this.at++;
    else if (!Number.isNaN(+word)) return this.#take(REFERENCE_END) ? new Reference(+word) : +word;
    if (word === 'endobj' && level > 0) damaged('an object is not closed');
    return word === 'true' ? true : word === 'false' ? false : null;
  }
}
