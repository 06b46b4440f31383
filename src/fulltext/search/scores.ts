/** BM25 over a document's whole text, and a fixed worth for a match in a field. */
import type { IndexSource } from '../../db/reader.js';
import { hasWildcard } from '../../query/evaluate/patterns.js';
import { EVERYTHING, joined } from '../../query/tree.js';
import type { Query, Subject } from '../../query/tree.js';
import { BM25 } from '../cache/word-index.js';
import type { Term, TextSearch } from './text-search.js';

/** They add up. No number of matches in the text is worth more than 2.2, so the first three always beat it. */
const FIELD_WORTHS: readonly [Subject, number][] = [
  [{ kind: 'field', name: 'title' }, 2],
  [{ kind: 'field', name: 'tags' }, 1.75],
  [{ kind: 'key', name: 'name' }, 1.5],
  [{ kind: 'any' }, 1],
];

/** What another form of a word is worth, against the one that was typed. */
export const OTHER_FORM = 0.3;

/** How often a term stands in one section. */
export interface Occurrence {
  section: number;
  count: number;
  isOtherForm: boolean;
}

export interface ScoredTerm extends Term {
  /** Higher for a term that few files have. */
  rarity: number;
  /** By text, for the texts of the matches. */
  occurrences: Map<number, Occurrence[]>;
}

/** Grows with `count` towards 2.2, and is 1 for one match in a text of the mean length. */
export function saturated(count: number, relativeLength = 1): number {
  const { k1, b } = BM25;
  return (count * (k1 + 1)) / (count + k1 * (1 - b + b * relativeLength));
}

function textWorth(occurrences: readonly Occurrence[], relativeLength: number): number {
  let [exact, other] = [0, 0];
  for (const { count, isOtherForm } of occurrences) {
    if (isOtherForm) other += count;
    else exact += count;
  }
  return exact > 0
    ? saturated(exact + OTHER_FORM * other, relativeLength)
    : OTHER_FORM * saturated(other, relativeLength);
}

function inField(subject: Subject, words: readonly string[]): Query {
  return words.some(hasWildcard)
    ? { kind: 'wordPatterns', subject, words: [...words] }
    : { kind: 'words', subject, words: [...words], prefix: false };
}

/** For all records that have the term in a field. Only the postings are asked, so tagging touches no text. */
function fieldWorths(source: IndexSource, { words, forms }: Term): Map<number, number> {
  const worths = new Map<number, number>();
  const add = (id: number, worth: number): unknown => worths.set(id, (worths.get(id) ?? 0) + worth);
  for (const [subject, worth] of FIELD_WORTHS) {
    const exact = inField(subject, words);
    for (const id of source.ids(exact)) add(id, worth);
    if (forms.length === 0) continue;
    const others = forms.map((form) => inField(subject, [form]));
    const onlyOthers = joined('and', [joined('or', others), { kind: 'not', part: exact }]);
    for (const id of source.ids(onlyOthers)) add(id, worth * OTHER_FORM);
  }
  return worths;
}

function occurrencesOf(
  text: TextSearch,
  term: Term,
  matches: ReadonlyMap<number, number>,
): ScoredTerm['occurrences'] {
  const occurrences: ScoredTerm['occurrences'] = new Map();
  for (const [id, file] of term.records) if (matches.has(id)) occurrences.set(file.text, []);
  for (const { places, counted, isOtherForm = false } of term.found) {
    const wanted = places.filter((place) => occurrences.has(place.text));
    const counts =
      counted && text.ask(({ index }) => index.counts(counted.phrase, wanted, counted.total));
    wanted.forEach(({ text: id, section }, at) =>
      occurrences.get(id)?.push({ section, count: counts?.[at] ?? 1, isOtherForm }),
    );
  }
  return occurrences;
}

/** The score of each record that matches `query`, which is resolved. */
export async function scoresOf(
  source: IndexSource,
  text: TextSearch,
  query: Query,
  terms: readonly Term[],
): Promise<{ scores: Map<number, number>; terms: ScoredTerm[] }> {
  const scores = new Map<number, number>();
  for (const id of source.ids(query)) scores.set(id, 0);
  if (scores.size === 0) return { scores, terms: [] };
  const total = await source.count(EVERYTHING);
  const meanLength = text.ask(({ index }) => index.meanLength()) ?? 1;
  const scored = terms.map((term): ScoredTerm => {
    const inFields = term.isBare ? fieldWorths(source, term) : new Map<number, number>();
    let having = term.records.size;
    for (const id of inFields.keys()) if (!term.records.has(id)) having++;
    const rarity = Math.log(1 + (Math.max(0, total - having) + 0.5) / (having + 0.5));
    const add = (id: number, worth: number): void => {
      const score = scores.get(id);
      if (score !== undefined) scores.set(id, score + rarity * worth);
    };
    const occurrences = occurrencesOf(text, term, scores);
    for (const [id, worth] of inFields) add(id, worth);
    for (const [id, file] of term.records) {
      const own = occurrences.get(file.text);
      if (own) add(id, textWorth(own, file.length / meanLength));
    }
    return { ...term, rarity, occurrences };
  });
  return { scores, terms: scored };
}
