/** The code page of a document, which has more text to tell by than a tag has. */
import { createRequire } from 'node:module';
import { decodeAs, detectCodePage } from './code-pages.js';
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

/** The share of the bytes beyond ASCII that are letters of one language, or punctuation. */
function fitOf(foreign: Buffer, codePage: string, alphabets: string): number {
  const chars = [...decodeAs(foreign, codePage).replaceAll('İ', 'ı').toLowerCase()];
  const fits = alphabets
    .split(' ')
    .map((letters) => chars.filter((char) => (letters + PUNCTUATION).includes(char)).length);
  return Math.max(...fits) / chars.length;
}

function latinCodePage(sample: Buffer, usual: string): string {
  const foreign = Buffer.from(sample.filter((byte) => byte > 0x7f));
  const fits = LATIN_PAGES.map(([page, alphabets]) => fitOf(foreign, page, alphabets));
  const [western = 0, best = 0] = [fitOf(foreign, usual, WESTERN_ALPHABETS), Math.max(...fits)];
  // A Western text may hold names from several languages, which no one alphabet has.
  const lead =
    usual === WESTERN && lookOf(sample.toString('latin1')) === 'western'
      ? 0.1 + 2 / foreign.length
      : 0;
  return (best > 0.9 && best > western + lead && LATIN_PAGES[fits.indexOf(best)]?.[0]) || usual;
}

/** Undefined for a script other than Latin that cannot be told. `preferred` is the config's `encoding`. */
export function guessCodePage(
  bytes: Buffer,
  preferred?: string,
  usual = WESTERN,
): string | undefined {
  const words = bytes.toString('latin1').match(/[!-~]{0,12}[\x80-\xff][!-~\x80-\xff]*/g) ?? [];
  const text = words.join(' ').slice(0, 4096);
  const sample = Buffer.from(text, 'latin1');
  const foreign = text.replace(/[^\x80-\xff]+/g, '').length;
  const inRuns = text.match(/[\x80-\xff](?=[\x80-\xff])|[\x81-\x9f](?=.[\x80-\xff])/g)?.length ?? 0;
  const isLatin = inRuns < foreign * 0.35;
  const detected = isLatin ? undefined : detectCodePage(sample, preferred);
  if (detected ?? preferred) return detected ?? preferred;
  if (isLatin || lookOf(text) !== 'other-script') return latinCodePage(sample, usual);
  if (process.env.NOCHARDET) return undefined;
  const chardet = createRequire(import.meta.url)('chardet') as typeof import('chardet');
  return chardet.detect(bytes.subarray(0, 8192)) ?? undefined;
}
