import { decodeUtf8OrLegacy } from '../../src/text/decode.js';
import { terminatedText, untilNul, utf16BE } from '../lib/binary/bytes.js';

/** UserComment, GPSProcessingMethod and GPSAreaInformation start with the name of their encoding. */
const LABELLED = new Set([0x9286, 0x001b, 0x001c]);
const COPYRIGHT = 0x8298;

/** XPTitle, XPComment, XPAuthor, XPKeywords and XPSubject: always little-endian UTF-16. */
const isWindowsText = (tag: number): boolean => tag >= 0x9c9b && tag <= 0x9c9f;

export const hasOwnEncoding = (tag: number): boolean => LABELLED.has(tag) || isWindowsText(tag);

function decodeUtf16(value: Buffer, littleEndian: boolean): string {
  const text = littleEndian ? value.toString('utf16le') : utf16BE(value);
  return text.replace(/^\ufeff|\0.*/gs, '');
}

/** Editors rewrite a file in another byte order and leave the comment, so the text itself decides. */
function isLittleEndian(text: Buffer, usual: boolean): boolean {
  if (text[0] === 0xff && text[1] === 0xfe) return true;
  if (text[0] === 0xfe && text[1] === 0xff) return false;
  let balance = 0;
  for (let at = 0; at + 1 < text.length; at += 2) balance += +!text[at + 1] - +!text[at];
  // Text in other scripts has few zero bytes, and those may lie on either side.
  return Math.abs(balance) * 8 > text.length ? balance > 0 : usual;
}

function decodeLabelled(value: Buffer, littleEndian: boolean): string {
  const label = value.toString('latin1', 0, 8);
  const text = value.subarray(8);
  if (/^unicode/i.test(label)) return decodeUtf16(text, isLittleEndian(text, littleEndian));
  if (label.startsWith('JIS')) {
    const encoding = text.includes(0x1b) ? 'iso-2022-jp' : 'shift_jis';
    return new TextDecoder(encoding).decode(untilNul(text));
  }
  return terminatedText(/^(ascii|\0| {8})/i.test(label) ? text : value);
}

function decode(tag: number, value: Buffer, littleEndian: boolean): string {
  if (isWindowsText(tag)) return decodeUtf16(value, true);
  if (LABELLED.has(tag)) return decodeLabelled(value, littleEndian);
  if (tag !== COPYRIGHT) return terminatedText(value);
  // The photographer's notice is followed by the editor's.
  const notices = decodeUtf8OrLegacy(value).split('\0', 2);
  return notices.filter((notice) => notice.trim()).join('; ');
}

/** The text of a tag in whatever encoding it has. Binary data gives none. */
export function tagText(tag: number, value: Buffer, littleEndian: boolean): string {
  const text = decode(tag, value, littleEndian).trim();
  // eslint-disable-next-line no-control-regex -- these codes mark binary data
  return /[\0-\x08\x0e-\x1a]/.test(text) ? '' : text;
}
