import { isUtf8 } from 'node:buffer';
import { utf16BE } from '../lib/binary/bytes.js';

/** PDFDocEncoding where it differs from Latin-1: from 0x18, and from 0x80. */
const ACCENTS = '˘ˇˆ˙˝˛˚˜';
const PUNCTUATION = '•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\ufffd€';

/* eslint-disable no-control-regex -- these codes have a meaning in PDF text */
const NOT_LATIN_1 = /[\x18-\x1f\x80-\xa0]/g;
const LANGUAGE_MARK = /\x1b[^\x1b]{1,4}\x1b/g;
/* eslint-enable no-control-regex */

function decodeUnicode(bytes: Buffer): string | undefined {
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  if (mark === 0xfffe) return bytes.toString('utf16le', 2);
  if (mark === 0xfeff) return utf16BE(bytes.subarray(2));
  // Many writers use UTF-8 without the mark that it needs.
  return isUtf8(bytes) ? bytes.toString().replace(/^\ufeff/, '') : undefined;
}

export function decodeTextString(bytes: Buffer): string {
  const text =
    decodeUnicode(bytes)?.replace(LANGUAGE_MARK, '') ??
    bytes.toString('latin1').replace(NOT_LATIN_1, (char) => {
      const code = char.charCodeAt(0);
      return code < 0x80 ? ACCENTS.charAt(code - 0x18) : PUNCTUATION.charAt(code - 0x80);
    });
  return text.replaceAll('\0', '').trim();
}
