import { pathToBytes } from '../../../src/fs/paths.js';
import {
  bestSectionOf,
  passageIn,
  passageInFields,
} from '../../../src/fulltext/search/passages.js';
import type { Passage } from '../../../src/fulltext/search/passages.js';
import { recordFromJson } from '../../../src/model/record.js';
import type { FileRecord } from '../../../src/model/record.js';
import type { SearchHit } from '../../../src/model/search-hit.js';
import type { Position } from '../../../src/query/listing.js';
import { contentIn } from '../../../src/query/tree.js';
import type { Query } from '../../../src/query/tree.js';
import type { PostgresSource } from '../source.js';
import { nameOf, scoresOf } from './scores.js';
import type { Match, Owned } from './scores.js';
import { sectionOf } from './sections.js';
import type { BodyRow } from './sections.js';
import type { Term } from './text-search.js';

const PAGE = 200;

type Ranked = Pick<Match, 'score' | 'path' | 'host'>;

const compare = (a: Ranked, b: Ranked): number =>
  b.score - a.score || a.path.compare(b.path) || Buffer.from(a.host).compare(Buffer.from(b.host));

/** The matches of one search with their scores. It works until its source is closed. */
export class PostgresRanking {
  readonly #source: PostgresSource;
  readonly #terms: readonly Term[];
  readonly #matches: Map<string, Match>;

  private constructor(source: PostgresSource, terms: readonly Term[], matches: Map<string, Match>) {
    this.#source = source;
    this.#terms = terms;
    this.#matches = matches;
  }

  static async of(source: PostgresSource, query: Query): Promise<PostgresRanking> {
    const wanted = contentIn(query, { negated: false }).filter(({ words }) => words.length > 0);
    const terms = [...new Set((await source.termsOf(wanted)).values())];
    return new PostgresRanking(source, terms, await scoresOf(source, query, terms));
  }

  /** Best first, and by path and host where scores are equal. They begin `skipped` places after `after`. */
  async *records(limit = Infinity, skipped = 0, after?: Position): AsyncGenerator<FileRecord> {
    const last = after && {
      score: after.score ?? 0,
      path: pathToBytes(after.path),
      host: after.host,
    };
    const wanted = [...this.#matches.values()]
      .filter((match) => !last || compare(match, last) > 0)
      .sort(compare)
      .slice(skipped, skipped + limit);
    for (let at = 0; at < wanted.length; at += PAGE) {
      const page = wanted.slice(at, at + PAGE);
      const rows = await this.#source.rows<{ record: string }>(
        `select record from unnest($1::text[], $2::bigint[]) with ordinality as wanted (host, id, place)
        join metamine.records using (host, id) order by place`,
        { values: [page.map(({ host }) => host), page.map(({ id }) => id)] },
      );
      for (const { record } of rows) yield recordFromJson(record);
    }
  }

  /** 0 for a record that does not match. */
  scoreOf(record: Owned): number {
    return this.#matches.get(nameOf(record))?.score ?? 0;
  }

  async #inText(record: Owned): Promise<Passage | undefined> {
    const inText = this.#matches.get(nameOf(record))?.inText;
    const best = inText && bestSectionOf(inText.terms);
    if (!best) return undefined;
    const [own, before] = await this.#source.rows<BodyRow & { place: number }>(
      `select place, page, part, body from metamine.text_sections
      where host = $1 and text = $2 and place in ($3::integer, $3 - 1) order by place desc`,
      { values: [record.host, inText.text, best.section] },
    );
    if (own?.place !== best.section) return undefined;
    return passageIn(sectionOf(own), best.terms, this.#terms, () =>
      before?.part === own.part ? sectionOf(before) : undefined,
    );
  }

  /** For a record that matches. */
  async hit(record: FileRecord): Promise<SearchHit> {
    const passage = (await this.#inText(record)) ?? passageInFields(record, this.#terms);
    return { record, score: this.scoreOf(record), snippet: '', marks: [], ...passage };
  }
}
