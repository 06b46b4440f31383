/** RTF's syntax. The libraries for it fail on Czech, Japanese and UTF-8 documents. */
import type { Decoded } from '../../src/text/legacy.js';
import { refuse } from '../lib/binary/bytes.js';

export interface Control {
  word: string;
  number?: number;
}

/** A string holds bytes in the document's code page, one to a character. */
export type Item = string | Control | Group;
export type Group = Item[];

/** A control word, a byte in hexadecimal, a control symbol, a brace, line ends, or text. */
export const TOKEN = /\\([a-z]+)(-?\d+)? ?|\\'([\da-f]{2})|\\([^])|([{}])|[\r\n]+|([^\\{}\r\n]+)/iy;

export const SYMBOLS: Readonly<Record<string, string>> = {
  '~': 'nbsp',
  _: 'hyphen',
  '\n': 'par',
  '\r': 'par',
};

// prettier-ignore
export const CHARACTERS = new Map(Object.entries({
  par: '\n', line: '\n', tab: '\t', nbsp: '\xa0', hyphen: '-', emdash: '—', endash: '–',
  emspace: ' ', enspace: ' ', bullet: '•', lquote: '‘', rquote: '’', ldblquote: '“', rdblquote: '”',
}));

export const isGroup = (item: Item): item is Group => Array.isArray(item);
export const isControl = (item: Item): item is Control =>
  typeof item === 'object' && !isGroup(item);

/** The group that opens at `start` of a file read as Latin-1. Undefined if the text ends inside it. */
export function groupAt(source: string, start: number, deepest: number): Group | undefined {
  const open: Group[] = [[]];
  TOKEN.lastIndex = start + 1;
  for (let match; (match = TOKEN.exec(source));) {
    const [, word, number, hex, symbol, brace, text] = match;
    const group = open.at(-1) ?? [];
    if (word === 'bin') TOKEN.lastIndex += Math.max(0, Number(number ?? 0));
    else if (word) group.push(number ? { word, number: Number(number) } : { word });
    else if (hex) group.push(String.fromCharCode(parseInt(hex, 16)));
    else if (symbol && '\\{}'.includes(symbol)) group.push(symbol);
    else if (symbol) group.push({ word: SYMBOLS[symbol] ?? symbol });
    else if (text) group.push(text);
    else if (brace === '{') {
      const inner: Group = [];
      group.push(inner);
      if (open.push(inner) > deepest) refuse(`it is nested over ${deepest} levels (limits.depth)`);
    } else if (brace && open.pop() && open.length === 0) return group;
  }
  return undefined;
}

/** The control word that says what a group holds. `\*` before it only marks it as optional. */
export const destinationOf = (group: Group): Control | undefined =>
  group.filter(isControl).find(({ word }) => word !== '*');

/** `standIns` is the number of characters that follow each `\u` for readers without Unicode. */
export function textOf(
  group: Group,
  decode: (bytes: Buffer) => Decoded,
  standIns: number,
): Decoded {
  const result: Decoded = { text: '' };
  let bytes = '';
  let toSkip = 0;
  function append({ text, fault }: Decoded): void {
    const before = decode(Buffer.from(bytes, 'latin1'));
    bytes = '';
    result.text += before.text + text;
    result.fault ??= before.fault ?? fault;
  }
  for (const item of group) {
    if (typeof item === 'string') {
      bytes += item.slice(toSkip);
      toSkip = Math.max(0, toSkip - item.length);
    } else if (isGroup(item)) {
      toSkip = 0;
      const isOptional = item.filter(isControl)[0]?.word === '*';
      if (!isOptional) append(textOf(item, decode, standIns));
    } else if (item.word === 'uc') standIns = item.number ?? 1;
    else if (item.word === 'u') {
      append({ text: String.fromCharCode(item.number ?? 0xfffd) });
      toSkip = standIns;
    } else if (toSkip > 0) toSkip--;
    else if (CHARACTERS.has(item.word)) append({ text: CHARACTERS.get(item.word) ?? '' });
  }
  append({ text: '' });
  return result;
}
