/** The pieces that terms are made of. They are part of the index's format. */
import { Digest } from '../../model/digest.js';

/** Ends a part of a term. It sorts before every character that a part can hold. */
export const END = '\x01';

/** Words and values are indexed up to these lengths; what follows is checked on the record. */
export const WORD_LENGTH = 72;
export const RAW_WORD_LENGTH = 32;
export const VALUE_LENGTH = 48;
export const FOLDER_LENGTH = 300;

/** The start of a text, never half of a surrogate pair. */
export function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  return text.slice(0, (text.codePointAt(length - 1) ?? 0) > 0xffff ? length + 1 : length);
}

/** Whether a text comes back from a term as it went in. */
export const isStorable = (text: string, length: number): boolean =>
  text.length <= length && !/[^ -\uffff]/.test(text) && text.isWellFormed();

/** A field's or raw key's name inside a term. */
export function labelOf(name: string): string {
  return name && isStorable(name, 64) ? name : `\x03${new Digest().text(name).value()}`;
}

/** The labels of the record's own keys, which no field can have. */
export const KEY_LABELS = {
  name: '',
  ext: '\x02x',
  mime: '\x02m',
  type: '\x02t',
  size: '\x02s',
  mtime: '\x02u',
  indexed: '\x02i',
} as const;

const float = new DataView(new ArrayBuffer(8));
const ZERO = 0x30;

/** A number as up to 11 ASCII characters that sort as the numbers do. */
export function numberCode(number: number): string {
  float.setFloat64(0, number + 0);
  let high = number < 0 ? ~float.getInt32(0) : float.getInt32(0) ^ (1 << 31);
  let low = number < 0 ? ~float.getInt32(4) : float.getInt32(4);
  const digits: number[] = [];
  while (high !== 0 || low !== 0) {
    digits.push(ZERO + (high >>> 26));
    high = (high << 6) | (low >>> 26);
    low <<= 6;
  }
  return String.fromCharCode(...digits);
}

export function numberFromCode(code: string): number {
  let [high, low] = [0, 0];
  for (let at = 0; at < 11; at++) {
    const digit = at < code.length ? code.charCodeAt(at) - ZERO : 0;
    // Ten digits hold 60 bits, so the last has only four.
    const width = at < 10 ? 6 : 4;
    high = (high << width) | (low >>> (32 - width));
    low = (low << width) | (digit >> (6 - width));
  }
  float.setInt32(0, high < 0 ? high ^ (1 << 31) : ~high);
  float.setInt32(4, high < 0 ? low : ~low);
  return float.getFloat64(0);
}

/** Times are indexed by the second, so that files written together share a term. */
export const secondOf = (ms: number): number => Math.floor(ms / 1000);
