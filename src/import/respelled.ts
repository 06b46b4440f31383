/** What a spreadsheet does to a cell that nobody touched. Such a cell is no edit. */
import { unguarded } from '../export/csv.js';
import { tookForDate } from './respelled-dates.js';

export type DecimalMark = '.' | ',';

/** Excel cuts a cell to this many characters. */
const LONGEST_CELL = 32_767;

/** Spreadsheets calculate with this many digits. */
const MOST_DIGITS = 15;

const NUMBER = /^([+-]?)(\d*)(?:[.,](\d*))?(?:e([+-]?\d+))?$/i;

const BOOLEANS = new Map([
  ['true', /^(?:true|wahr|vrai|verdadero|vero|verdadeiro|waar)$/i],
  ['false', /^(?:false|falsch|faux|falso|onwaar)$/i],
]);

/** Without our guard against formulas, and with one spelling of accents, spaces and line ends. */
export const plain = (text: string): string =>
  unguarded(text.trim())
    .toWellFormed()
    .normalize()
    .replace(/\r+\n?/g, '\n')
    .replace(/[\u00a0\u202f]/g, ' ')
    .trim();

/** Whether `cell` is `old`, with the characters that a code page lacks turned into `?` or plain letters. */
export function lostCharacters(cell: string, old: string): boolean {
  const shown = Array.from(cell);
  let at = 0;
  for (const char of old) {
    if (shown[at] === char) at++;
    else if (
      char < '\x80' ||
      !(shown[at] === '?' || (isBeyondLatin1(char) && shown[at] === baseOf(char)))
    )
      return false;
    // Excel writes one mark for each half of an emoji.
    else at += char.length === 2 && shown[at + 1] === '?' && cell.length >= old.length ? 2 : 1;
  }
  return at === shown.length;
}

/** Windows-1252 has these few letters beyond Latin-1. */
const isBeyondLatin1 = (char: string): boolean => char > '\xff' && !'ŠšŽžŸ'.includes(char);

const STROKED: Partial<Record<string, string>> = { Ł: 'L', ł: 'l', Đ: 'Ð', đ: 'd', ı: 'i' };
const baseOf = (char: string): string | undefined => STROKED[char] ?? char.normalize('NFD')[0];

/** Whether `cell` is the number `old`, in another spelling or rounded. */
export function respellsNumber(cell: string, old: string): boolean {
  const bare = (text: string): string =>
    text.replace(/^[$€£]\s?|\s?[$€£%]$/g, '').replace('−', '-');
  const [text, was] = [
    bare(cell),
    bare(old).replace(/,(?=(?:\d{3},)*\d{3}\.)|(?<=,\d{3}),|,(?=\d{3},)/g, ''),
  ];
  const isAlike = ['%', '$', '€', '£'].every((sign) => cell.includes(sign) === old.includes(sign));
  // A spreadsheet drops leading zeros, and never adds one.
  if (/^0\d/.test(text) || !isAlike || !/\d/.test(text) || !/\d/.test(was) || !NUMBER.test(was))
    return false;
  const value = Number(was.replace(',', '.'));
  const digitsOf = (number: string): string =>
    number.replace(/[.,'’\s]/g, '').replace(/(?<=^-?)0+/, '');
  const isGrouped = /^-?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*$/.test(text);
  // Where the point groups digits, 48.137154 and 0.025 are read as whole numbers.
  const isMisread = /^-?\d+\.\d{3,}$/.test(was) && /^-?\d+$/.test(text);
  if ((isGrouped || isMisread) && digitsOf(text) === digitsOf(was)) return true;
  const [found, , whole = '', fraction = '', exponent] = NUMBER.exec(text) ?? [];
  if (!found) return false;
  const gap = Math.abs(Number(text.replace(',', '.')) - value);
  const longest = was.replace(/\D/g, '').length > MOST_DIGITS;
  if (gap === 0 && !longest) return true;
  if (longest && exponent === undefined && !fraction)
    return (
      /^0*$/.test(whole.slice(MOST_DIGITS)) && gap <= Math.abs(value) * 10 ** (1 - MOST_DIGITS)
    );
  // 3 for 2.8 is more likely typed than rounded.
  if (exponent === undefined && fraction.length < 2) return false;
  return gap <= 0.500001 * 10 ** (Number(exponent ?? 0) - fraction.length);
}

/** Both texts are `plain`. */
export function respellsText(cell: string, old: string): boolean {
  if (cell.length >= LONGEST_CELL - 1 && old.startsWith(cell)) return true;
  if (BOOLEANS.get(old.toLowerCase())?.test(cell) && cell === cell.toUpperCase()) return true;
  const visible = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, '');
  if (cell === visible(old) || cell === `-${/^\((\d+)\)$/.exec(old)?.[1]}`) return true;
  return lostCharacters(cell, old) || respellsNumber(cell, old) || tookForDate(cell, old);
}

/** The decimal mark that a number proves. `1,234` and `1.234` prove none. */
export function decimalMarkOf(cell: string): DecimalMark | undefined {
  const [, whole = '', mark, fraction = ''] =
    /^[+-]?(\d+)([.,])(\d+)(?:e[+-]?\d+)?$/i.exec(cell) ?? [];
  const couldGroup = fraction.length === 3 && /^[1-9]\d{0,2}$/.test(whole);
  return couldGroup || (mark !== '.' && mark !== ',') ? undefined : mark;
}
