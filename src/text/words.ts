/** How texts are compared. Indexes store the results, so a change here changes their format. */

const NOT_PLAIN = /[^ -~]/;

/** Accents, Hebrew and Arabic vowel points, and invisible marks. Other scripts spell with marks. */
const IGNORED =
  /[\u0300-\u036f]|[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7]|[\u064b-\u065f]|[\ufe00-\ufe0f]|[\u0640\u00ad\u200c-\u200f\u2060]/g;

/** Letters that Unicode does not take apart. */
const LETTERS: Readonly<Record<string, string>> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ð: 'd', þ: 'th', ħ: 'h', ı: 'i' },
  ...{ ς: 'σ', '’': "'" },
};
const LETTER = new RegExp(`[${Object.keys(LETTERS).join('')}]`, 'g');

/** Thai, Lao, Myanmar, Khmer, kana, Han and Hangul, where spaces do not mark every word. */
const UNSPACED = String.raw`\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\u{20000}-\u{3ffff}`;
const EMOJI = String.raw`\u2600-\u27bf\u2b50\u{1f300}-\u{1faff}`;

/** Built on first use: Unicode classes take a millisecond to compile. */
let word: RegExp | undefined;

/** Without case and accents, well-formed, and with one space for each run of blanks or controls. */
export function fold(text: string): string {
  if (!NOT_PLAIN.test(text)) {
    return (text.includes('  ') ? text.replace(/ +/g, ' ') : text).trim().toLowerCase();
  }
  return text
    .toWellFormed()
    .normalize('NFKD')
    .toLowerCase()
    .replace(IGNORED, '')
    .replace(LETTER, (letter) => LETTERS[letter] ?? letter)
    .replace(/(?:[^ -\uffff]|\s)+/g, ' ')
    .trim()
    .normalize();
}

/** The words of a text that is already folded. */
export function splitWords(folded: string): string[] {
  if (!NOT_PLAIN.test(folded)) return folded.match(/[a-z0-9]+/g) ?? [];
  word ??= new RegExp(
    String.raw`[${UNSPACED}${EMOJI}]|(?:[a-z0-9]|(?![${UNSPACED}${EMOJI}])[\p{L}\p{N}\p{M}])+`,
    'gu',
  );
  return folded.match(word) ?? [];
}

/** Folded runs of letters and digits. An emoji or a character of an unspaced script is one word. */
export function wordsOf(text: string): string[] {
  return splitWords(fold(text));
}
