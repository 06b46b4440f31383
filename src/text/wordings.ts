/** The other words by which a text is found. Indexes store them, so a change here changes their format. */
import { wordsOf } from './words.js';

interface Borders {
  /** A run of letters and digits, but for an extension at the end: `3` must not find every MP3. */
  word: RegExp;
  any: RegExp;
  /** Each gives one wording. `EF50mm` is `EF 50mm` and `EF 50 mm`, and `S01E02` is `S01 E02` too. */
  cuts: RegExp[];
}

function bordersOf(lower: string, upper: string, mark: string, flags: string): Borders {
  const letter = `[${lower}${upper}${mark}]`;
  const beforeDigit = `${letter}(?=\\d)`;
  const afterDigit = `\\d(?=${letter})`;
  // The second is the end of `XML` in `XMLParser`, and not of `PD` in `PDFs`.
  const ofCase = `[${lower}][${mark}]*(?=[${upper}])|[${upper}](?=[${upper}][${lower}]{2})`;
  const all = [beforeDigit, afterDigit, ofCase];
  return {
    word: new RegExp(`\\.[A-Za-z\\d]{1,5}$|[\\d${lower}${upper}${mark}]+`, `g${flags}`),
    any: new RegExp(all.join('|'), flags),
    cuts: [[ofCase], [beforeDigit], [afterDigit], [beforeDigit, afterDigit], all].map(
      (borders) => new RegExp(borders.join('|'), `g${flags}`),
    ),
  };
}

const ASCII = bordersOf('a-z', 'A-Z', '', '');

/** Built on first use: Unicode classes take a millisecond to compile. */
let unicode: Borders | undefined;

/** Checksums and random ids have many parts, and nobody searches for one. */
const isCode = (word: string): boolean =>
  word.length > 64 ||
  /\d\D+\d+\D+\d+\D+\d/.test(word) ||
  (/^[\da-f]{8,}$/i.test(word) && /\d\D+\d/.test(word));

function cutTexts(text: string, { word, any, cuts }: Borders): string[] {
  if (!any.test(text)) return [];
  const texts = cuts.map(() => '');
  let end = 0;
  for (const { 0: whole, index } of text.matchAll(word)) {
    if (whole.startsWith('.') || !any.test(whole) || isCode(whole)) continue;
    const before = text.slice(end, index);
    cuts.forEach((cut, at) => (texts[at] = `${texts[at]}${before}${whole.replace(cut, '$& ')}`));
    end = index + whole.length;
  }
  return end === 0 ? [] : texts.map((start) => start + text.slice(end));
}

const UMLAUT = /[äöü]|[aou]\u0308/gi;
const ARABIC_ARTICLE = /(?<![\u0621-\u065f])\u0627\u0644(?=[\u0621-\u065f]{3})/g;

/**
 * The words of a text when it is read in other ways than by `wordsOf`: with `AnnualReport2019` in
 * parts, with `Müller` as `Mueller`, and without the Arabic article. Most texts have none.
 */
export function otherWordingsOf(text: string): string[][] {
  const isAscii = !/[^\0-~]/.test(text);
  const borders = isAscii ? ASCII : (unicode ??= bordersOf('\\p{Ll}', '\\p{Lu}', '\\p{M}', 'u'));
  const texts = cutTexts(text, borders);
  if (!isAscii) texts.push(text.replace(UMLAUT, '$&e').replace(ARABIC_ARTICLE, ''));
  if (texts.length === 0) return [];
  return [...new Set(texts)].filter((other) => other !== text).map(wordsOf);
}

/** `words`, and after them those that only other wordings have. */
export function withOtherWords(words: string[], others: string[][]): string[] {
  if (others.length === 0) return words;
  const all = new Set(words);
  for (const wording of others) for (const word of wording) all.add(word);
  return [...all];
}
