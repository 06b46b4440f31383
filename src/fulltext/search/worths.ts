/** What a match is worth, in an index and in a PostgreSQL database alike. */
import { hasWildcard } from '../../query/evaluate/patterns.js';
import type { Query, Subject } from '../../query/tree.js';
import { BM25 } from '../cache/word-index.js';

/** They add up. No number of matches in the text is worth more than 2.2, so the first three always beat it. */
export const FIELD_WORTHS: readonly [Subject, number][] = [
  [{ kind: 'field', name: 'title' }, 2],
  [{ kind: 'field', name: 'tags' }, 1.75],
  [{ kind: 'key', name: 'name' }, 1.5],
  [{ kind: 'any' }, 1],
];

/** What another form of a word is worth, against the one that was typed. */
export const OTHER_FORM = 0.3;

/** Counting is most of what ranking costs, so it is left out where it hardly changes the order. */
export const UNCOUNTED = {
  /** A word whose rarity is below this share of the rarest one's, as `the` beside any other. */
  rarity: 0.02,
  /** The other forms of a word that more than this many files have in any form. */
  forms: 1000,
};

/** Grows with `count` towards 2.2, and is 1 for one match in a text of the mean length. */
export function saturated(count: number, relativeLength = 1): number {
  const { k1, b } = BM25;
  return (count * (k1 + 1)) / (count + k1 * (1 - b + b * relativeLength));
}

/** Of a text that has a word so often as it was typed, and so often in other forms. */
export const textWorth = (exact: number, other: number, relativeLength: number): number =>
  exact > 0
    ? saturated(exact + OTHER_FORM * other, relativeLength)
    : OTHER_FORM * saturated(other, relativeLength);

/** Of a term that `having` of `total` records have. */
export const rarityOf = (having: number, total: number): number =>
  having > 0 ? Math.log(1 + (Math.max(0, total - having) + 0.5) / (having + 0.5)) : 0;

export function inField(subject: Subject, words: readonly string[]): Query {
  return words.some(hasWildcard)
    ? { kind: 'wordPatterns', subject, words: [...words] }
    : { kind: 'words', subject, words: [...words], prefix: false };
}
