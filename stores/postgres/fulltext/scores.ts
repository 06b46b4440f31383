/** Scores the matches of all hosts as src/fulltext/search/scores.ts does those of an index. */
import type { TermInText } from '../../../src/fulltext/search/passages.js';
import {
  FIELD_WORTHS,
  inField,
  OTHER_FORM,
  rarityOf,
  saturated,
  textWorth,
  UNCOUNTED,
} from '../../../src/fulltext/search/worths.js';
import { EVERYTHING, joined } from '../../../src/query/tree.js';
import type { Query, Subject } from '../../../src/query/tree.js';
import { Conditions } from '../conditions.js';
import type { PostgresSource } from '../source.js';
import { countOf } from './patterns.js';
import type { Term } from './text-search.js';

/** A record, by its host's own number for it. */
export interface Owned {
  host: string;
  id: number | string;
}

export const nameOf = ({ host, id }: Owned): string => `${id} ${host}`;

export interface Match extends Owned {
  path: Buffer;
  score: number;
  /** Where its text has the terms. */
  inText?: { text: string; terms: TermInText[] };
}

interface Counted extends Owned {
  text: string;
  length: string;
  sections: number[];
  counts: number[];
}

const MEAN_LENGTH = 'select avg(length)::float8 as mean from metamine.texts';

/** For all records that have the term in a field. */
async function fieldWorths(
  source: PostgresSource,
  { words, forms, isBare }: Term,
): Promise<Map<string, number>> {
  if (!isBare) return new Map();
  const conditions = new Conditions();
  const has = (subject: Subject, phrases: (readonly string[])[]): string =>
    conditions.of(
      joined(
        'or',
        phrases.map((phrase) => inField(subject, phrase)),
      ),
    );
  const others = forms.map((form) => [form]);
  const worths = FIELD_WORTHS.map(
    ([subject, worth]) => `case when ${has(subject, [words])} then ${worth}
      when ${has(subject, others)} then ${worth * OTHER_FORM} else 0 end`,
  );
  const rows = await source.rows<Owned & { worth: number }>(
    `select host, id, (${worths.join(' + ')})::float8 as worth from metamine.records
    where ${has({ kind: 'any' }, [words, ...others])}`,
    conditions,
  );
  return new Map(rows.map((row) => [nameOf(row), row.worth]));
}

/** The sections of each match that have the term, and how often unless `isCounted` is false. */
async function placesOf(
  source: PostgresSource,
  query: Query,
  term: Term,
  isCounted: boolean,
): Promise<Map<string, Counted & Pick<TermInText, 'places'>>> {
  const byRecord = new Map<string, Counted & Pick<TermInText, 'places'>>();
  for (const { words, test, isOtherForm } of term.records.size > 0 ? term.found : []) {
    const conditions = await source.conditionsFor(query);
    const counts = isCounted && !(isOtherForm && term.records.size > UNCOUNTED.forms);
    const rows = await source.rows<Counted>(
      `select host, matches.id, text, length, array_agg(place) as sections,
        array_agg(${counts ? countOf(conditions, words) : 1}) as counts
      from (select host, key, id from metamine.records where ${conditions.of(query)}) as matches
        join metamine.text_files using (host, key) join metamine.texts using (host, text)
        join (select * from metamine.text_sections where ${test(conditions)}) as found using (host, text)
      group by host, matches.id, text, length`,
      conditions,
    );
    for (const row of rows) {
      const own = byRecord.get(nameOf(row)) ?? { ...row, places: [] };
      row.sections.forEach((section, at) =>
        own.places.push({ section, count: row.counts[at] ?? 1, isOtherForm }),
      );
      byRecord.set(nameOf(row), own);
    }
  }
  return byRecord;
}

function worthOf(places: TermInText['places'], relativeLength: number): number {
  let [exact, other] = [0, 0];
  for (const { count, isOtherForm } of places) {
    if (isOtherForm) other += count;
    else exact += count;
  }
  return textWorth(exact, other, relativeLength);
}

/** The matches by `nameOf`. `terms` are those of the query's conditions that are not negated. */
export async function scoresOf(
  source: PostgresSource,
  query: Query,
  terms: readonly Term[],
): Promise<Map<string, Match>> {
  const conditions = await source.conditionsFor(query);
  const statement = `select host, id, path, 0 as score from metamine.records where ${conditions.of(query)}`;
  const matches = new Map(
    (await source.rows<Match>(statement, conditions)).map((row) => [nameOf(row), row]),
  );
  if (matches.size === 0 || terms.length === 0) return matches;
  const total = await source.count(EVERYTHING);
  const hasText = terms.some(({ records }) => records.size > 0);
  const [lengths] = hasText
    ? await source.rows<{ mean: number | null }>(MEAN_LENGTH, { values: [] })
    : [];
  const weighed = [];
  for (const term of terms) {
    const inFields = await fieldWorths(source, term);
    let having = inFields.size;
    for (const [host, ids] of term.records)
      for (const id of ids) if (!inFields.has(nameOf({ host, id }))) having++;
    weighed.push({ term, inFields, rarity: rarityOf(having, total) });
  }
  const rarest = Math.max(...weighed.map(({ rarity }) => rarity));
  for (const { term, inFields, rarity } of weighed) {
    const isCounted = rarity >= UNCOUNTED.rarity * rarest;
    const inTexts = await placesOf(source, query, term, isCounted);
    for (const [name, match] of matches) {
      match.score += rarity * (inFields.get(name) ?? 0);
      const own = inTexts.get(name);
      if (!own) continue;
      const relativeLength = Number(own.length) / (lengths?.mean ?? 1);
      match.score += rarity * (isCounted ? worthOf(own.places, relativeLength) : saturated(1));
      (match.inText ??= { text: own.text, terms: [] }).terms.push({ rarity, places: own.places });
    }
  }
  return matches;
}
