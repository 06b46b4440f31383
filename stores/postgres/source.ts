/** Queries over the records of all hosts. */
import { COMMON_FIELDS, FIRST_FIELDS, typeOf } from '../../src/model/fields.js';
import type { FieldType, FieldTypes } from '../../src/model/fields.js';
import { recordFromJson } from '../../src/model/record.js';
import type { FileRecord } from '../../src/model/record.js';
import { isByPath } from '../../src/query/evaluate/order.js';
import type { RecordSource, Selection, ValueCount } from '../../src/query/source.js';
import { contentIn } from '../../src/query/tree.js';
import type { ContentQuery, Query, Sort, Subject } from '../../src/query/tree.js';
import { Conditions } from './conditions.js';
import type { ContentAnswers } from './conditions.js';
import { escapeText, FACT, numberIn, unescapeText } from './facts.js';
import type { PostgresTextSearch, Term, TextOptions } from './fulltext/text-search.js';
import { columnOf, hasFieldRange, requiredBy } from './parts.js';
import { Server } from './server.js';
import { requireCurrent } from './version.js';

/** No statistics list this word, so the planner expects of it what it does of any rare one. */
const RARE_WORD: Query = {
  kind: 'words',
  subject: { kind: 'any' },
  words: ['0rare0'],
  prefix: false,
};

/** A word of a raw key is looked for under one more term, and still counts as rare. */
const RARE_MARGIN = 1.25;

/** What a record is sorted by, without `sort.next`. It is null where the record has no such key. */
export function sortKeyOf(conditions: Conditions, sort: Sort): string {
  const { subject, by, descending } = sort;
  if (isByPath(sort)) return 'path';
  const fact = { text: FACT.folded, number: numberIn(subject), period: FACT.start }[by];
  return (
    (by === 'number' && columnOf(subject)) ||
    `(select ${descending ? 'max' : 'min'}(${fact}) from ${conditions.factsOf(subject)})`
  );
}

export function orderOf(conditions: Conditions, sort: Sort | undefined): string {
  if (!sort) return 'path, host';
  const { descending, next } = sort;
  const key = `${sortKeyOf(conditions, sort)} ${descending ? 'desc' : 'asc'}`;
  if (isByPath(sort)) return `${key}, ${next ? orderOf(conditions, next) : 'host'}`;
  return `${key} nulls last, ${orderOf(conditions, next)}`;
}

export const limitOf = (conditions: Conditions, limit = Infinity): string =>
  Number.isSafeInteger(limit) ? `limit ${conditions.parameter(limit, 'bigint')}` : '';

export const requireSchema = (server: Server): Promise<void> =>
  server.transact((sql) => requireCurrent(sql, server.place));

export class PostgresSource implements RecordSource {
  readonly #server: Server;
  readonly #textOptions: TextOptions;
  #text: Promise<PostgresTextSearch> | undefined;

  /** A condition on text is looked up once, so a source that lasts would miss later text. */
  constructor(server: Server, textOptions: TextOptions = {}) {
    this.#server = server;
    this.#textOptions = textOptions;
  }

  async termsOf(queries: readonly ContentQuery[]): Promise<Map<ContentQuery, Term>> {
    const terms = new Map<ContentQuery, Term>();
    for (const query of queries) {
      this.#text ??= import('./fulltext/text-search.js').then(({ PostgresTextSearch }) =>
        PostgresTextSearch.open(this.#server, this.#textOptions),
      );
      terms.set(query, await (await this.#text).termOf(query));
    }
    return terms;
  }

  async rows<Row>(text: string, { values }: Pick<Conditions, 'values'>): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const row of this.#server.stream<Row>(text, values)) rows.push(row);
    return rows;
  }

  async #expectedRows(parts: Query[], answers?: ContentAnswers): Promise<number> {
    const conditions = new Conditions(answers);
    const text = `explain (format json) select from metamine.records
      where ${conditions.of({ kind: 'and', parts })}`;
    const [row] = await this.#server.transact((sql) =>
      sql<{ 'QUERY PLAN': [{ Plan: { 'Plan Rows': number } }] }>(text, conditions.values),
    );
    return Number(row?.['QUERY PLAN'][0].Plan['Plan Rows']);
  }

  /**
   * Left alone, the planner reads all index entries of both a word and a range, however many one of
   * them has. It cannot tell a wide range from a narrow one, but it can tell a rare word.
   */
  async conditionsFor(query: Query): Promise<Conditions> {
    // Another host may have upgraded the database, and its terms would then not be found.
    await requireSchema(this.#server);
    const answers = await this.termsOf(contentIn(query));
    const required = requiredBy(query);
    const others = required.filter((part) => part.kind !== 'not' && !hasFieldRange(part));
    if (others.length === 0 || !hasFieldRange(query)) return new Conditions(answers);
    const rare = await this.#expectedRows([RARE_WORD]);
    if ((await this.#expectedRows(others, answers)) <= RARE_MARGIN * rare)
      return new Conditions(answers, 'ranges');
    const rangeLeads = required.some((part) => part.kind !== 'or' && hasFieldRange(part));
    return new Conditions(answers, rangeLeads ? 'terms' : undefined);
  }

  /** Whether a record has the field now, or has a number in it. */
  async #isUsed(name: string, asNumber: boolean): Promise<boolean> {
    const conditions = new Conditions();
    const subject = { kind: 'field', name } as const;
    const numbers = `select from ${conditions.factsOf(subject)} where ${FACT.exactNumber} is not null`;
    const text = `select from metamine.records where ${conditions.of({ kind: 'has', subject })}
      and (${!asNumber} or exists (${numbers})) limit 1`;
    return (await this.#server.transact((sql) => sql(text, conditions.values))).length > 0;
  }

  async fields(wanted?: readonly string[]): Promise<FieldTypes> {
    const listed = await this.rows<{ name: string; number: boolean }>(
      `select name, bool_or(number) as number from metamine.fields
      where $1::text[] is null or name = any($1) group by name order by name`,
      { values: [wanted?.map(escapeText)] },
    );
    const types: [string, FieldType][] = [];
    for (const row of listed) {
      const name = unescapeText(row.name);
      const first = typeOf(name, FIRST_FIELDS);
      // A config may declare a later field otherwise, so its values decide whether it is a number.
      const isList = typeOf(name, COMMON_FIELDS) === 'multi';
      if (!first && row.number && (await this.#isUsed(name, true))) types.push([name, 'number']);
      else if (await this.#isUsed(name, false))
        types.push([name, first ?? (isList ? 'multi' : 'text')]);
    }
    return Object.fromEntries(types);
  }

  async *find(query: Query, { sort, limit }: Selection = {}): AsyncGenerator<FileRecord> {
    const conditions = await this.conditionsFor(query);
    const text = `select record from metamine.records where ${conditions.of(query)}
      order by ${orderOf(conditions, sort)} ${limitOf(conditions, limit)}`;
    for await (const { record } of this.#server.stream<{ record: string }>(text, conditions.values))
      yield recordFromJson(record);
  }

  async count(query: Query): Promise<number> {
    const conditions = await this.conditionsFor(query);
    const text = `select count(*) from metamine.records where ${conditions.of(query)}`;
    const [row] = await this.rows<{ count: string }>(text, conditions);
    return Number(row?.count);
  }

  async values(subject: Subject, query: Query, limit?: number): Promise<ValueCount[]> {
    const conditions = await this.conditionsFor(query);
    const rows = await this.rows<{ number: number | null; text: string; count: string }>(
      `select number, text, count(*) from metamine.records, lateral (
        select distinct ${FACT.exactNumber} as number, ${FACT.text} as text
        from ${conditions.factsOf(subject)}
      ) as held
      where ${conditions.of(query)}
      group by number, text order by count(*) desc, number nulls last, text
      ${limitOf(conditions, limit)}`,
      conditions,
    );
    return rows.map(({ number, text, count }) => ({
      value: number ?? unescapeText(text),
      count: Number(count),
    }));
  }

  close(): Promise<void> {
    return this.#server.close();
  }
}

/** Opens a database for reading. The role needs no right but SELECT. */
export async function openPostgresSource(url: string, text?: TextOptions): Promise<PostgresSource> {
  return new PostgresSource(await Server.open(url, requireSchema), text);
}
