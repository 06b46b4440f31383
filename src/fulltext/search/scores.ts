/** BM25 over a document's whole text, and a fixed worth for a match in a field. */
import type { IndexSource } from '../../db/reader.js';
import { EVERYTHING, joined } from '../../query/tree.js';
import type { Ids, Query } from '../../query/tree.js';
import type { Place, Text } from '../cache/places.js';
import { NumbersById } from './numbers-by-id.js';
import type { Term, TextSearch } from './text-search.js';
import {
  FIELD_WORTHS,
  inField,
  OTHER_FORM,
  rarityOf,
  saturated,
  textWorth,
  UNCOUNTED,
} from './worths.js';

/** The matches' sections that have one form of a term, and how often where that was counted. */
export interface Occurrences {
  places: Place[];
  counts?: number[];
  isOtherForm?: boolean;
}

export interface ScoredTerm extends Term {
  /** Higher for a term that few files have. */
  rarity: number;
  occurrences: Occurrences[];
}

function textWorths(all: readonly Occurrences[], meanLength: number): [Text, number][] {
  const sums = new Map<Text, { exact: number; other: number }>();
  for (const { places, counts, isOtherForm } of all) {
    places.forEach(({ text }, at) => {
      let sum = sums.get(text);
      if (!sum) sums.set(text, (sum = { exact: 0, other: 0 }));
      if (isOtherForm) sum.other += counts?.[at] ?? 1;
      else sum.exact += counts?.[at] ?? 1;
    });
  }
  return Array.from(sums, ([text, { exact, other }]) => [
    text,
    textWorth(exact, other, text.length / meanLength),
  ]);
}

/** For all records that have the term in a field. Only the postings are asked, so tagging touches no text. */
function fieldWorths(source: IndexSource, { words, forms }: Term): NumbersById {
  const worths = new NumbersById();
  const add = (id: number, worth: number): void => worths.set(id, (worths.get(id) ?? 0) + worth);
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

function occurrencesOf(text: TextSearch, term: Term, matches: Ids): Occurrences[] {
  const isMatch = (id: number): boolean => matches.has(id);
  let exact = 0;
  return term.found.map(({ places: all, counted, isOtherForm = false }) => {
    const places = all.filter((place) => place.text.records.some(isMatch));
    if (!isOtherForm) exact += places.length;
    const counts =
      counted && !(isOtherForm && exact > UNCOUNTED.forms)
        ? text.ask(({ index }) => index.counts(counted.phrase, places, counted.total))
        : undefined;
    return { places, counts, isOtherForm };
  });
}

/** The score of each record that matches `query`, which is resolved. */
export async function scoresOf(
  source: IndexSource,
  text: TextSearch,
  query: Query,
  terms: readonly Term[],
): Promise<{ scores: NumbersById; terms: ScoredTerm[] }> {
  const matches = source.ids(query);
  const scores = new NumbersById();
  for (const id of matches) scores.set(id, 0);
  if (scores.size === 0) return { scores, terms: [] };
  const total = await source.count(EVERYTHING);
  const meanLength = text.ask(({ index }) => index.meanLength()) ?? 1;
  const weighed = terms.map((term) => {
    const inFields = term.isBare ? fieldWorths(source, term) : new NumbersById();
    let having = term.records.size;
    inFields.forEach((_, id) => (having += Number(!term.records.has(id))));
    return { term, inFields, rarity: rarityOf(having, total) };
  });
  const rarest = Math.max(...weighed.map(({ rarity }) => rarity));
  const scored = weighed.map(({ term, inFields, rarity }): ScoredTerm => {
    const add = (id: number, worth: number): void => {
      const score = scores.get(id);
      if (score !== undefined) scores.set(id, score + rarity * worth);
    };
    inFields.forEach((worth, id) => add(id, worth));
    if (rarity < UNCOUNTED.rarity * rarest) {
      for (const id of matches) if (term.records.has(id)) add(id, saturated(1));
      return { ...term, rarity, occurrences: term.found };
    }
    const occurrences = occurrencesOf(text, term, matches);
    for (const [{ records }, worth] of textWorths(occurrences, meanLength))
      for (const id of records) add(id, worth);
    return { ...term, rarity, occurrences };
  });
  return { scores, terms: scored };
}
