/** BM25 over a document's whole text, and a fixed worth for a match in a field. */
import type { IndexSource } from '../../db/reader.js';
import { EVERYTHING, joined } from '../../query/tree.js';
import type { Ids, Query } from '../../query/tree.js';
import type { KnownSections } from '../cache/known-sections.js';
import { NumbersById } from '../cache/numbers-by-id.js';
import type { WordIndex } from '../cache/word-index.js';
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

/** The sections that have one form of a term, at least those of the matches, and how often where that was counted. */
export interface Occurrences {
  sections: number[];
  counts?: number[];
  isOtherForm?: boolean;
}

export interface ScoredTerm extends Term {
  /** Higher for a term that few files have. */
  rarity: number;
  occurrences: Occurrences[];
}

/** For each text that has the term. */
function textWorths(all: readonly Occurrences[], known: KnownSections): NumbersById {
  const [exact, other, worths] = [new NumbersById(), new NumbersById(), new NumbersById()];
  for (const { sections, counts, isOtherForm } of all) {
    const sums = isOtherForm ? other : exact;
    sections.forEach((section, at) => sums.add(known.textOf(section), counts?.[at] ?? 1));
  }
  const weigh = (_: number, text: number): void => {
    if (worths.has(text)) return;
    const length = known.relativeLengthOfText(text);
    worths.set(text, textWorth(exact.get(text) ?? 0, other.get(text) ?? 0, length));
  };
  exact.forEach(weigh);
  other.forEach(weigh);
  return worths;
}

/** For all records that have the term in a field. Only the postings are asked, so tagging touches no text. */
function fieldWorths(source: IndexSource, { words, forms }: Term): NumbersById {
  const worths = new NumbersById();
  const anywhere = [words, ...forms.map((form) => [form])].map((own) =>
    inField({ kind: 'any' }, own),
  );
  if (source.ids(joined('or', anywhere)).size === 0) return worths;
  for (const [subject, worth] of FIELD_WORTHS) {
    const exact = inField(subject, words);
    for (const id of source.ids(exact)) worths.add(id, worth);
    if (forms.length === 0) continue;
    const others = forms.map((form) => inField(subject, [form]));
    const onlyOthers = joined('and', [joined('or', others), { kind: 'not', part: exact }]);
    for (const id of source.ids(onlyOthers)) worths.add(id, worth * OTHER_FORM);
  }
  return worths;
}

function occurrencesOf(index: WordIndex, term: Term, matches: Ids): Occurrences[] {
  const { known } = index;
  const isMatch = (id: number): boolean => matches.has(id);
  const isOfMatch = (id: number): boolean => known.recordsOfText(known.textOf(id)).some(isMatch);
  const isNarrowed = matches.size < term.records.size;
  return term.found.map(({ sections: all, counted, isOtherForm = false }) => {
    const sections = isNarrowed ? all.filter(isOfMatch) : all;
    const counts =
      counted && !(isOtherForm && term.records.size > UNCOUNTED.forms)
        ? index.counts(counted.phrase, sections, counted.total)
        : undefined;
    return { sections, counts, isOtherForm };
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
      scores.forEach((_, id) => term.records.has(id) && add(id, saturated(1)));
      return { ...term, rarity, occurrences: term.found };
    }
    const occurrences = text.ask(({ index }) => {
      const found = occurrencesOf(index, term, matches);
      textWorths(found, index.known).forEach((worth, own) => {
        for (const id of index.known.recordsOfText(own)) add(id, worth);
      });
      return found;
    });
    return { ...term, rarity, occurrences: occurrences ?? [] };
  });
  return { scores, terms: scored };
}
