import { isUtf8 } from 'node:buffer';
import { MetamineError } from '../model/errors.js';

/** Windows-1252 at 0x80 to 0x9f, where Node 20's TextDecoder gives Latin-1 control codes. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Strict UTF-8 first, as real files often hold it whatever they declare; else Windows-1252. */
export function decodeUtf8OrLegacy(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const latin1 = bytes.toString('latin1');
  return latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
}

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

const UTF_8_LETTER = /[\xc3-\xc5][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}/;
/** Western words have ASCII letters between their accents; Cyrillic, Greek and CJK ones have none. */
const NOT_WESTERN = /([\xa1-\xff])(?!\1)[\xa1-\xff]{4}|(?:[\x81-\x83][\x40-\xfc]){3}/;

/** Refuses text that is not UTF-8 and that Windows-1252 would garble. */
function refuseUnknownEncoding(bytes: Buffer): void {
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  const isLegacy = (line: string): boolean => !isUtf8(Buffer.from(line, 'latin1'));
  const refuse = (index: number, cause: string): never => {
    throw new MetamineError('BAD_INPUT', `line ${index + 1}: ${cause}; save it as UTF-8`);
  };
  const foreign = lines.findIndex((line) => NOT_WESTERN.test(line) && isLegacy(line));
  if (foreign >= 0) refuse(foreign, 'is in an encoding that the file does not name');
  if (lines.some((line) => UTF_8_LETTER.test(line))) {
    refuse(lines.findIndex(isLegacy), 'mixes UTF-8 with another encoding');
  }
}

/**
 * Decodes a whole text file as people save them: UTF-8, UTF-16 or UTF-32 with or without a
 * byte-order mark, else Windows-1252. Line ends become `\n`.
 */
export function decodeText(bytes: Buffer): string {
  const wide = wideEncodingOf(bytes);
  if (!wide && !isUtf8(bytes)) refuseUnknownEncoding(bytes);
  const text = wide ? decodeWide(bytes, wide) : decodeUtf8OrLegacy(bytes);
  const unmarked = text.replace(/^\ufeff+/, '');
  // DOS editors end a file with Ctrl-Z.
  return (unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked).replace(
    /\r+\n?/g,
    (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)),
  );
}
