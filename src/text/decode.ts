import { isUtf8 } from 'node:buffer';
import { MetamineError } from '../model/errors.js';
import { decodeLegacy } from './legacy.js';
import type { EncodingSource } from './legacy.js';

export { decodeUtf8OrLegacy } from './legacy.js';

export type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** UTF-16 or UTF-32, from a byte-order mark or from where the zero bytes of the start lie. */
export function wideEncodingOf(bytes: Buffer): WideEncoding | undefined {
  if (bytes.length < 2) return undefined;
  if (bytes.length >= 4) {
    const isMarkOrAscii = (unit: number): boolean => unit === 0xfeff || (unit > 8 && unit < 0x80);
    const second = bytes.length >= 8 ? 4 : 0;
    if (isMarkOrAscii(bytes.readUInt32LE(0)) && bytes.readUInt32LE(second)) return 'utf-32le';
    if (isMarkOrAscii(bytes.readUInt32BE(0))) return 'utf-32be';
  }
  if (bytes.readUInt16LE(0) === 0xfeff) return 'utf-16le';
  if (bytes.readUInt16BE(0) === 0xfeff) return 'utf-16be';
  const pairs = Math.min(bytes.length >> 1, 64);
  let balance = 0;
  for (let at = 0; at < pairs * 2; at += 2) balance += Number(!bytes[at + 1]) - Number(!bytes[at]);
  if (Math.abs(balance) * 2 < pairs || bytes.length % 2 === 1) return undefined;
  return balance > 0 ? 'utf-16le' : 'utf-16be';
}

function decodeWide(bytes: Buffer, encoding: WideEncoding): string {
  if (encoding.startsWith('utf-16')) return new TextDecoder(encoding).decode(bytes);
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = encoding === 'utf-32le' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    text += String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }
  return text;
}

/** The number of the line that holds `offset`, counted from 1. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

export interface DecodedFile {
  text: string;
  /** One for each line whose encoding is in doubt, with its number. */
  faults: string[];
}

/** Lines are decoded one by one, as a file grows in several editors. Together they tell their code page. */
function decodeLines(bytes: Buffer, source: EncodingSource): DecodedFile {
  const lines = bytes
    .toString('latin1')
    .split(/(?<=\n|\r(?![\r\n]))/)
    .map((line) => Buffer.from(line, 'latin1'));
  const sample = Buffer.concat(lines.filter((line) => !isUtf8(line)));
  const faults: string[] = [];
  const decoded = lines.map((line, index) => {
    const { text, fault } = decodeLegacy(line, source, sample);
    if (fault) faults.push(`line ${index + 1}: ${fault}`);
    return text;
  });
  return { text: decoded.join(''), faults };
}

/** Like `decodeText`, but a line in an unknown encoding costs only itself. */
export function decodeFile(bytes: Buffer, source: EncodingSource): DecodedFile {
  const wide = wideEncodingOf(bytes);
  const isMarked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const { text, faults } =
    wide || isUtf8(bytes)
      ? { text: wide ? decodeWide(bytes, wide) : bytes.toString(), faults: [] }
      : decodeLines(bytes.subarray(isMarked ? 3 : 0), source);
  const unmarked = text.replace(/^\ufeff+/, '');
  // DOS editors end a file with Ctrl-Z.
  const whole = unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked;
  const unify = (ends: string): string => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length));
  return { text: whole.replace(/\r+\n?/g, unify), faults };
}

/** Like `decodeText`, under the config's `encoding`. */
export function decodeWholeFile(bytes: Buffer, source: EncodingSource): string {
  const { text, faults } = decodeFile(bytes, source);
  if (faults[0]) throw new MetamineError('BAD_INPUT', faults[0]);
  return text;
}

/**
 * Decodes a whole text file as people save them: UTF-8, UTF-16 or UTF-32 with or without a
 * byte-order mark, a code page that can be told safely, else Windows-1252. Line ends become `\n`.
 */
export function decodeText(bytes: Buffer): string {
  return decodeWholeFile(bytes, {});
}
