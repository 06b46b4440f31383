/** Text and times as Windows programs store them. */
import { decodeAs, isCodePage } from '../../../src/text/code-pages.js';
import { decodeLegacy, decodeUtf8OrLegacy } from '../../../src/text/legacy.js';
import type { Decoded, EncodingSource } from '../../../src/text/legacy.js';

export const UTF_16 = 1200;

/** Programs also name these for text in whatever code page the system had. */
const WESTERN = new Set([1252, 20127, 28591]);

/** The code pages that iconv-lite does not know as `cp` and their number. */
const NAMES: Readonly<Record<number, string>> = {
  10000: 'macintosh',
  10001: 'shift_jis',
  10002: 'big5',
  10003: 'euc-kr',
  10006: 'macgreek',
  10007: 'maccyrillic',
  10008: 'gbk',
  10029: 'maccenteuro',
  10081: 'macturkish',
  20932: 'euc-jp',
  32768: 'macintosh',
  51932: 'euc-jp',
  51949: 'euc-kr',
  54936: 'gb18030',
};

/** `codePage` is Windows' number for it. Text that names none is treated as all legacy text is. */
export function decodeCodePage(
  bytes: Buffer,
  codePage: number | undefined,
  source: EncodingSource,
): Decoded {
  if (codePage === UTF_16) return { text: bytes.toString('utf16le') };
  if (bytes.every((byte) => byte < 0x80)) return { text: bytes.toString() };
  const isWestern = codePage !== undefined && WESTERN.has(codePage);
  const name = codePage && !isWestern && (NAMES[codePage] ?? `cp${codePage}`);
  if (name && isCodePage(name)) return { text: decodeAs(bytes, name) };
  const decoded = decodeLegacy(bytes, source);
  return decoded.fault && isWestern ? { text: decodeUtf8OrLegacy(bytes) } : decoded;
}

/** For a file that names only its locale: the languages that use each code page. */
const LANGUAGES = new Map([
  [874, [0x1e]],
  [932, [0x11]],
  [949, [0x12]],
  [1250, [0x05, 0x0e, 0x15, 0x18, 0x1b, 0x1c, 0x24]],
  [1251, [0x02, 0x19, 0x22, 0x23, 0x2f, 0x3f]],
  [1253, [0x08]],
  [1254, [0x1f]],
  [1255, [0x0d]],
  [1256, [0x01, 0x20, 0x29]],
  [1257, [0x25, 0x26, 0x27]],
  [1258, [0x2a]],
]);
const CHINESE: Readonly<Record<number, number>> = {
  0x0404: 950,
  0x0c04: 950,
  0x1404: 950,
  0x0804: 936,
  0x1004: 936,
};

export const codePageOfLocale = (locale = 0): number | undefined =>
  CHINESE[locale] ?? [...LANGUAGES].find(([, list]) => list.includes(locale & 0x3ff))?.[0];

const SECONDS_FROM_1601_TO_1970 = 11_644_473_600;

/** A FILETIME counts ten-millionths of a second. */
export const fileTimeSeconds = (bytes: Buffer, at: number): number =>
  Number(bytes.readBigUInt64LE(at) / 10_000_000n);

/** A FILETIME as a date in UTC. It counts from 1601. */
export const fileTimeDate = (bytes: Buffer, at: number): string =>
  new Date((fileTimeSeconds(bytes, at) - SECONDS_FROM_1601_TO_1970) * 1000)
    .toISOString()
    .replace('.000', '');

/** Whether a program can have stamped this date. Unset ones are 1601, 1899, 1970 or 4501. */
export const isStampedDate = (date: unknown): boolean =>
  typeof date === 'string' && date >= '1980-01-02' && date < '2100';
