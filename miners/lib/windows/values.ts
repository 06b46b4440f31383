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
