/** Finishes PDFium's work of putting Hebrew and Arabic into the order in which they are read. */

const LETTERS = '\\u0590-\\u065f\\u066e-\\u06ef\\u06fa-\\u08ff';
const RIGHT_TO_LEFT = new RegExp(`[${LETTERS}]`);
const RIGHT_RUNS = new RegExp(`[${LETTERS}]+`, 'g');
const LEFT_RUNS = new RegExp(`(?:(?![${LETTERS}])\\p{L})+`, 'gu');

/** Ligatures that have a code of their own. PDFium spells those out in the right order. */
const IN_ORDER = /^(?:ل[اآأإ]|ا?لله)$/;

export const hasRightToLeft = (text: string): boolean => RIGHT_TO_LEFT.test(text);

/**
 * PDFium reverses a word letter by letter, and so also the letters that one glyph stands for.
 * `placeOf` tells where the character at an index is drawn.
 */
export function mendLigatures(text: string, placeOf: (index: number) => string): string {
  return text.replace(RIGHT_RUNS, (word, start: number) => {
    const glyphs: { place: string; letters: string }[] = [];
    for (const [at, letter] of [...word].entries()) {
      const [place, last] = [placeOf(start + at), glyphs.at(-1)];
      if (last?.place === place) last.letters += letter;
      else glyphs.push({ place, letters: letter });
    }
    return glyphs
      .map(({ letters }) => (IN_ORDER.test(letters) ? letters : [...letters].reverse().join('')))
      .join('');
  });
}

function mendLine(line: string): string {
  const [right = 0, left = 0] = [RIGHT_RUNS, LEFT_RUNS].map((runs) => line.match(runs)?.length);
  if (right === 0 || left === 0) return line;
  const [own, other] = right >= left ? [RIGHT_RUNS, LEFT_RUNS] : [LEFT_RUNS, RIGHT_RUNS];
  const words: string[] = [];
  let quoteAt = 0;
  for (const word of line.split(' ')) {
    if (word.search(other) >= 0 && word.search(own) < 0) words.splice(quoteAt, 0, word);
    else quoteAt = words.push(word);
  }
  return words.join(' ');
}

/** PDFium lists all words of a line in the direction that most have, also a phrase in the other script. */
export const mendWordOrder = (text: string): string => text.replace(/[^\r\n]+/g, mendLine);
