import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { TextDecoder } from 'node:util';
import { decodeText, decodeUtf8OrLegacy, wideEncodingOf } from '../../src/text/decode.js';

const MULTI_BYTE = /^(gb|big5|euc|shift_jis)/;
/** A page whose declaration can be read as ASCII is not UTF-16, whatever it says. */
const UNICODE = /^(utf|unicode|ucs)/i;

let iconv: typeof import('iconv-lite') | undefined;

function builtInDecoder(label: string): TextDecoder | undefined {
  try {
    return new TextDecoder(label);
  } catch {
    return undefined;
  }
}

function decodeLegacy(bytes: Buffer, label: string, page: Buffer): string | undefined {
  const decoder = builtInDecoder(label);
  const encoding = decoder?.encoding ?? label;
  // A few CJK characters can be valid UTF-8 by chance; a whole page cannot.
  if (isUtf8(MULTI_BYTE.test(encoding) ? page : bytes)) return bytes.toString();
  if (encoding === 'windows-1252') return decodeUtf8OrLegacy(bytes);
  const text = decoder?.decode(bytes);
  if (text !== undefined && !/[\x80-\x9f\ue000-\uf8ff\ufffd]/.test(text)) return text;
  // Node lacks some charsets, and the extensions that browsers read in EUC-KR, GBK and Big5.
  iconv ??= createRequire(import.meta.url)('iconv-lite') as typeof import('iconv-lite');
  return iconv.encodingExists(encoding) ? iconv.decode(bytes, encoding) : text;
}

/** Gives bytes in which `<` and quotes are markup, as they are not in UTF-16 or ISO-2022-JP. */
export function toAsciiCompatible(bytes: Buffer): Buffer {
  const wide = wideEncodingOf(bytes.subarray(0, bytes.length & ~1));
  if (wide) return Buffer.from(decodeText(bytes.subarray(0, bytes.length & ~1)));
  const start = bytes.subarray(0, 4096);
  if (start.includes(0x1b) && /iso-?2022-?jp/i.test(start.toString('latin1'))) {
    return Buffer.from(new TextDecoder('iso-2022-jp').decode(bytes));
  }
  return bytes;
}

/**
 * Decodes a part of `page`: as strict UTF-8 first, then in the declared charset, then as
 * Windows-1252. Gives undefined for text that needs a charset and has none.
 */
export function decodePart(part: Buffer, page: Buffer, label?: string): string | undefined {
  const isMarked = page[0] === 0xef && page[1] === 0xbb;
  if (label && !isMarked && !UNICODE.test(label)) {
    const text = decodeLegacy(part, label, page);
    if (text !== undefined) return text;
  }
  if (isUtf8(part)) return part.toString();
  const lossy = part.toString();
  if (/[\xc0-\u017f\u0370-\ufffc]/.test(lossy) && lossy.split('\ufffd').length === 2) {
    // Publishing systems cut a description in the middle of a character. Elsewhere, a stray byte
    // among UTF-8 has no right reading.
    return /\ufffd[\s.…]*$/.test(lossy) ? lossy.replace('\ufffd', '') : undefined;
  }
  // Western text has no such run of letters with accents.
  return /[\x80-\xff]{5}/.test(part.toString('latin1')) ? undefined : decodeUtf8OrLegacy(part);
}
