import type { IndexSource } from '../../db/reader.js';
import type { FileRecord } from '../../model/record.js';
import type { SearchHit } from '../../model/search-hit.js';
import type { Query } from '../../query/tree.js';
import type { NumbersById } from '../cache/numbers-by-id.js';
import type { TextReader } from '../cache/reader.js';
import type { WordIndex } from '../cache/word-index.js';
import { bestSectionOf, passageIn, passageInFields } from './passages.js';
import type { Passage, TermInText } from './passages.js';
import { scoresOf } from './scores.js';
import type { ScoredTerm } from './scores.js';
import type { Term, TextSearch } from './text-search.js';

function indexOf(section: number, sections: readonly number[]): number | undefined {
  let [low, high] = [0, sections.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sections[middle] ?? 0) < section) low = middle + 1;
    else high = middle;
  }
  return sections[low] === section ? low : undefined;
}

/** The matches of one search with their scores. It works until its source or its text is closed. */
export class Ranking {
  readonly #source: IndexSource;
  readonly #text: TextSearch;
  readonly #scores: NumbersById;
  readonly #terms: ScoredTerm[];

  private constructor(
    source: IndexSource,
    text: TextSearch,
    { scores, terms }: Awaited<ReturnType<typeof scoresOf>>,
  ) {
    this.#source = source;
    this.#text = text;
    this.#scores = scores;
    this.#terms = terms;
  }

  /** `query` is resolved, and `terms` are those of its conditions that are not negated. */
  static async of(
    source: IndexSource,
    text: TextSearch,
    query: Query,
    terms: readonly Term[],
  ): Promise<Ranking> {
    return new Ranking(source, text, await scoresOf(source, text, query, terms));
  }

  /** The ids of the matches, best first, in groups of one score, as far as the first `count` reach. */
  *groups(count = Infinity): Generator<number[]> {
    const least = this.#scores.values().sort().at(-count) ?? 0;
    const byScore = new Map<number, number[]>();
    this.#scores.forEach((score, id) => {
      if (score >= least && !byScore.get(score)?.push(id)) byScore.set(score, [id]);
    });
    for (const score of Float64Array.from(byScore.keys()).sort().reverse())
      yield byScore.get(score) ?? [];
  }

  /** Best first, and by path where scores are equal. The first `skipped` count towards no limit. */
  async *records(limit = Infinity, skipped = 0): AsyncGenerator<FileRecord> {
    const end = skipped + limit;
    let place = 0;
    for (const ids of this.groups(end)) {
      if (place >= end) return;
      if (place + ids.length <= skipped) {
        place += ids.length;
        continue;
      }
      const records =
        ids.length === 1
          ? ids.flatMap((id) => this.#source.record(id) ?? [])
          : this.#source.find({ kind: 'ids', ids: new Set(ids) }, { limit: end - place });
      for await (const record of records) if (place++ >= skipped) yield record;
    }
  }

  #termsIn(sections: readonly number[]): TermInText[] {
    return this.#terms.map(({ occurrences, rarity }) => ({
      rarity,
      places: occurrences.flatMap(({ sections: found, counts, isOtherForm }) =>
        sections.flatMap((section) => {
          const at = indexOf(section, found);
          return at === undefined ? [] : { section, count: counts?.[at] ?? 1, isOtherForm };
        }),
      ),
    }));
  }

  /** Reads one section, or two where a match starts in the one before, however long the text is. */
  #inText(record: number, reader: TextReader, index: WordIndex): Passage | undefined {
    const id = reader.file(record)?.text;
    const best = id === undefined ? undefined : bestSectionOf(this.#termsIn(reader.sectionIds(id)));
    if (!best) return undefined;
    const { section, terms } = best;
    return passageIn(reader.sectionAsWritten(section), terms, this.#terms, () =>
      index.sectionBefore(section),
    );
  }

  /** 0 for a record that does not match. */
  scoreOf(id: number): number {
    return this.#scores.get(id) ?? 0;
  }

  /** For a record that matches. */
  hit(record: FileRecord): SearchHit {
    const passage =
      this.#text.ask(({ index }, reader) => this.#inText(record.id, reader, index)) ??
      passageInFields(record, this.#terms);
    return { record, score: this.scoreOf(record.id), snippet: '', marks: [], ...passage };
  }
}
