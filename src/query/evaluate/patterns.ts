/** Patterns, in which `*` stands for any run of characters and `?` for one. */
import { splitWords } from '../../text/words.js';

export const hasWildcard = (text: string): boolean => /[*?]/.test(text);

/** Only the last `*` is ever tried again, so no pattern takes long, as a regular expression could. */
function fitsAll(
  pattern: ArrayLike<string>,
  items: ArrayLike<string>,
  fitsOne: (wanted: string, item: string) => boolean,
): boolean {
  let [next, at] = [0, 0];
  let retry: { next: number; at: number } | undefined;
  while (at < items.length) {
    const wanted = pattern[next];
    if (wanted === '*') retry = { next: ++next, at };
    else if (wanted !== undefined && fitsOne(wanted, items[at] ?? ''))
      [next, at] = [next + 1, at + 1];
    else if (retry) [next, at] = [retry.next, ++retry.at];
    else return false;
  }
  while (pattern[next] === '*') next++;
  return next === pattern.length;
}

const charactersOf = (text: string): ArrayLike<string> =>
  /[\ud800-\udfff]/.test(text) ? Array.from(text) : text;

const fitsCharacter = (wanted: string, char: string): boolean => wanted === '?' || wanted === char;

/** Whether all of a text fits. */
export const fits = (pattern: string, text: string): boolean =>
  fitsAll(charactersOf(pattern), charactersOf(text), fitsCharacter);

/** Whether words in a row fit the patterns. A lone `*` stands for any number of words. */
export const holdsPhrase = (patterns: readonly string[], words: readonly string[]): boolean =>
  fitsAll(['*', ...patterns, '*'], words, fits);

/** The word patterns of a folded text. The wildcards pass as capitals, which no folded text has. */
export function splitPatterns(folded: string): string[] {
  const words = splitWords(folded.replace(/\*+/g, 'Σ').replaceAll('?', 'Ω'));
  return words.map((word) => word.replaceAll('Σ', '*').replaceAll('Ω', '?'));
}

/** Word patterns that each fit some word of any text that fits `pattern` as a whole. */
export function wordsWithin(pattern: string): string[] {
  const patterns = splitPatterns(pattern.replace(/[*?]+/g, '* *'));
  return patterns.filter((word) => word !== '*');
}

/** What comes before the first wildcard. */
export const literalStartOf = (pattern: string): string => /^[^*?]*/.exec(pattern)?.[0] ?? '';
