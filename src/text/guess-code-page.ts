/**
 * The code page of a document, which has more text to tell by than a tag has. chardet knows none of
 * the DOS code pages, which zip files need, and is right less often (docs/architecture.md).
 */
import { decodeAs, detectCodePage, DOCUMENT_READINGS } from './code-pages.js';
import { lookOf } from './western.js';

export const WESTERN = 'windows-1252';

/** The small letters beyond ASCII of the languages that each Latin code page serves. */
const WESTERN_ALPHABETS =
  'àâçéèêëîïôùûüœ äöüßé áéíóúñü áàâãçéêíóôõú àèéìòù àçèéíïòóúü æøåéäö áðéíóúýþæö äöõüšž';
const CENTRAL_ALPHABETS = 'ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ';
const LATIN_PAGES: readonly (readonly [string, string])[] = [
  [WESTERN, WESTERN_ALPHABETS],
  ['windows-1250', CENTRAL_ALPHABETS],
  ['iso-8859-2', CENTRAL_ALPHABETS],
  ['windows-1254', 'çğıöşüâî'],
  ['windows-1257', 'ąčęėįšųūž āčēģīķļņšūž'],
  ['cp850', WESTERN_ALPHABETS],
  ['macintosh', WESTERN_ALPHABETS],
  ['cp852', CENTRAL_ALPHABETS],
];
const PUNCTUATION = '\xa0«»–—‘’“”„…°©®·•€£§¿¡';

const SAMPLE = 4096;
const FOREIGN_WORD = /[!-~]{0,12}[\x80-\xff][!-~\x80-\xff]*/g;
/** Accents stand alone, and the letters of other scripts in runs. Half of a CJK character may be ASCII. */
const IN_RUN = /[\x80-\xff](?=[\x80-\xff])|[\x81-\x9f](?=.[\x80-\xff])/g;

/** The share of the bytes beyond ASCII that are letters of one language, or punctuation. */
function fitOf(foreign: Buffer, codePage: string, alphabets: string): number {
  const chars = [...decodeAs(foreign, codePage).replaceAll('İ', 'ı').toLowerCase()];
  const fits = alphabets
    .split(' ')
    .map((letters) => chars.filter((char) => (letters + PUNCTUATION).includes(char)).length);
  return Math.max(...fits) / chars.length;
}

function latinCodePage(words: string, length: number, usual: string): string {
  const foreign = Buffer.from(words.replace(/[^\x80-\xff]+/g, ''), 'latin1');
  const fits = LATIN_PAGES.map(([page, alphabets]) => fitOf(foreign, page, alphabets));
  const best = Math.max(...fits);
  // A few accents in a Western text may be names from several languages, which no one alphabet has.
  const isSparse = foreign.length < Math.max(8, length / 40);
  const mayBeNames = isSparse && usual === WESTERN && lookOf(words) === 'western';
  const lead = mayBeNames ? 0.1 + 2 / foreign.length : 0.01;
  const isBetter = best > 0.9 && best > fitOf(foreign, usual, WESTERN_ALPHABETS) + lead;
  return (isBetter && LATIN_PAGES[fits.indexOf(best)]?.[0]) || usual;
}

/**
 * Undefined for a script other than Latin that cannot be told. `preferred` is the config's
 * `encoding`, and `usual` the Latin code page to take when in doubt.
 */
export function guessCodePage(
  bytes: Buffer,
  preferred?: string,
  usual = WESTERN,
): string | undefined {
  let [words, length] = ['', bytes.length];
  for (const { 0: word, index } of bytes.toString('latin1').matchAll(FOREIGN_WORD)) {
    words += `${word.slice(0, SAMPLE)} `;
    if (words.length < SAMPLE) continue;
    length = index;
    break;
  }
  const count = (pattern: RegExp): number => words.match(pattern)?.length ?? 0;
  const isLatin = count(IN_RUN) < count(/[\x80-\xff]/g) * 0.35;
  const sample = Buffer.from(words, 'latin1');
  const known =
    (isLatin ? undefined : detectCodePage(sample, preferred, DOCUMENT_READINGS)) ?? preferred;
  if (known) return known;
  return isLatin || lookOf(words) !== 'other-script'
    ? latinCodePage(words, length, usual)
    : undefined;
}
