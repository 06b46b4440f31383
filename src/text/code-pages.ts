/**
 * Tells the code page of a few words by how likely their letters are in each. General detectors
 * need a paragraph: on a title they take Russian for Hebrew, and give all of CJK one score.
 */
import { createRequire } from 'node:module';

type Iconv = typeof import('iconv-lite');
let loaded: Iconv | undefined;
export const iconv = (): Iconv =>
  (loaded ??= createRequire(import.meta.url)('iconv-lite') as Iconv);

/** Whether `name` is a code page that leaves ASCII as it is. */
export const isCodePage = (name: string): boolean =>
  iconv().encodingExists(name) &&
  !/^(utf|cesu|unicode)/i.test(name) &&
  iconv().decode(Buffer.from('key: <a+b>\n'), name) === 'key: <a+b>\n';

export const decodeAs = (bytes: Buffer, codePage: string): string =>
  iconv().decode(bytes, codePage);

/** The natural logarithm of a character's likelihood, after `before`, in one script's text. */
type Likelihood = (char: string, before: string) => number;

const UNLIKELY = -14;
/** By how much the best reading must lead: it is then about 400 times as likely as the next. */
const SAFE_LEAD = 6;
/** Per byte. Text in a code page that is not tried falls below this in all that are. */
const LEAST_LIKELIHOOD = -4.6;
const PUNCTUATION =
  /\p{Script=Inherited}|[\xa0«»–—‘’“”„…№°©·׳״،؟、。，！？：（）「」《》【】・～\u3000]/u;

/** `letters` has the most frequent first. Their shares fall off about evenly. */
function alphabet(letters: string): Likelihood {
  const fall = 4.2 / letters.length;
  return (char, before) => {
    const rank = letters.indexOf(char.toLowerCase());
    if (rank < 0 || /[a-z]/i.test(before)) return UNLIKELY;
    const isCapital = char !== char.toLowerCase();
    const caseCost = /\p{Ll}/u.test(before) ? 8 : /\p{Lu}/u.test(before) ? 0.1 : 0.5;
    // These letters end a word.
    if (/[ךםןףץςة]/.test(before)) return UNLIKELY;
    return Math.log(fall) - rank * fall - (isCapital ? caseCost : 0);
  };
}

/** Each CJK standard keeps the few thousand characters of daily use in one range of its codes. */
function characters(codePage: string, from: number, to: number, frequent: RegExp): Likelihood {
  return (char) => {
    if (frequent.test(char)) return -5.5;
    const bytes = iconv().encode(char, codePage);
    const code = bytes.length === 2 ? bytes.readUInt16BE() : 0;
    // GBK and Korean Windows add rare characters between the rows, with a second byte below 0xa1.
    const isAdded = (from & 0xff) === 0xa1 && (code & 0xff) < 0xa1;
    return code >= from && code <= to && !isAdded ? -8.5 : UNLIKELY;
  };
}

const CYRILLIC = alphabet('оаеинтрсвлкмдпуяіыьзбгйчжхюшцщфъэёїєјўњљћђґ');
const GREEK = alphabet('αοτεινρσκμπηςυλίάέόδγήωύχθώφβξζψϊ');
const ARABIC = alphabet('اليمونرتبةدعسفهکكقحأجشصطخزىإضغذثئءظآپچگؤ');
const KANA = /[ぁ-んァ-ヶー]/;
const FREQUENT_HANZI =
  /[的一是不了在人有我他中大上到你天心年生小子日月花事新文用无無爱愛好世情歌风風春]/;
const FREQUENT_HANGUL =
  /[이다의는에을하가지를고한로기서사은리도자어나대시그일수니인정아해스요라있전용없습합랑노래내우마보여주]/;

const READINGS: readonly (readonly [string, Likelihood])[] = [
  ['windows-1251', CYRILLIC],
  ['koi8-u', CYRILLIC],
  ['cp866', CYRILLIC],
  ['maccyrillic', CYRILLIC],
  ['iso-8859-5', CYRILLIC],
  ['windows-1253', GREEK],
  ['iso-8859-7', GREEK],
  ['windows-1255', alphabet('יוהלתארמבשנעםדקחפכסןצגטזךףץ')],
  ['windows-1256', ARABIC],
  ['windows-874', alphabet('านร่อกเ้มงัยลดวีตสิทไบหปคขแใะ็พชูุจื์ผโถำณซึศภธฟษญฐๆฉ')],
  ['gbk', characters('gbk', 0xb0a1, 0xd7f9, FREQUENT_HANZI)],
  ['big5', characters('big5', 0xa440, 0xc67e, FREQUENT_HANZI)],
  ['shift_jis', characters('shift_jis', 0x889f, 0x9872, KANA)],
  ['euc-jp', characters('euc-jp', 0xb0a1, 0xcfd3, KANA)],
  ['euc-kr', characters('euc-kr', 0xb0a1, 0xc8fe, FREQUENT_HANGUL)],
];

/** A document has enough text to tell a rarer code page too. */
export const DOCUMENT_READINGS: typeof READINGS = [...READINGS, ['iso-8859-6', ARABIC]];

function scoreOf(text: string, likelihood: Likelihood): number {
  let score = 0;
  let before = ' ';
  for (const char of text) {
    if (char === '\ufffd') score += 2 * UNLIKELY;
    else if (char > '\x7f') score += PUNCTUATION.test(char) ? -7 : likelihood(char, before);
    // An ASCII letter after a foreign one is most often the second half of a CJK character.
    else if (before > '\x7f' && /[@-Z\\^-~]/.test(char)) score -= 6;
    before = char;
  }
  return score;
}

/**
 * The code page of text in a script other than Latin, if one is far more likely than all others.
 * `preferred` wins where it reads about as well, as a close relative of the detected one does.
 */
export function detectCodePage(
  sample: Buffer,
  preferred?: string,
  readings = READINGS,
): string | undefined {
  const bytes = sample.subarray(0, 4096);
  const foreignBytes = bytes.filter((byte) => byte > 0x7f).length;
  if (foreignBytes < 4) return undefined;
  const [best, ...others] = readings
    .map(([codePage, likelihood]) => {
      const text = decodeAs(bytes, codePage);
      return { codePage, likelihood, text, score: scoreOf(text, likelihood) };
    })
    .sort((a, b) => b.score - a.score);
  // The Mac's small Cyrillic letters are those of Windows, which leads where the two read alike.
  const isRival = (codePage: string): boolean =>
    codePage !== 'maccyrillic' || best?.codePage !== 'windows-1251';
  // The Greek code pages differ in one capital. A doubt about that must not cost a whole document.
  const isTwin = (likelihood: Likelihood): boolean =>
    readings === DOCUMENT_READINGS && likelihood === GREEK && best?.likelihood === GREEK;
  const next = others.find(
    ({ codePage, likelihood, text }) =>
      text !== best?.text && isRival(codePage) && !isTwin(likelihood),
  );
  if (!best || !next || best.score - next.score < SAFE_LEAD) return undefined;
  const units = Math.max(foreignBytes, 2 * (bytes.length - best.text.length));
  if (best.score / units < LEAST_LIKELIHOOD) return undefined;
  const isAsGood =
    preferred && scoreOf(decodeAs(bytes, preferred), best.likelihood) > best.score - SAFE_LEAD;
  return isAsGood ? preferred : best.codePage;
}
