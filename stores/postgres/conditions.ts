/**
 * A query as a condition on `metamine.records`. Each part asks an index for candidates, and then
 * judges their facts exactly. All of the user's text goes into parameters.
 */
import { pathToBytes } from '../../src/fs/paths.js';
import { MetamineError } from '../../src/model/errors.js';
import { requiredWordsOf } from '../../src/query/evaluate/matches.js';
import type { TextQuery } from '../../src/query/evaluate/matches.js';
import { literalStartOf } from '../../src/query/evaluate/patterns.js';
import { boundsAround, EARTH_RADIUS } from '../../src/query/evaluate/places.js';
import type { ContentQuery, Query, Subject } from '../../src/query/tree.js';
import { calendarFacts, FACT, factsAfter, GENERAL_FACTS, labelOf, numberIn } from './facts.js';
import { columnOf, isRangeLike, requiredBy, spanOf } from './parts.js';
import type { Range, Span } from './parts.js';
import { KEY_PREFIX } from './rows.js';
import {
  hasExactTerms,
  hasWordTerms,
  listTerm,
  LONGEST_WORD,
  OVERFLOW,
  rangeOperands,
  scopeOf,
  wordOperand,
} from './terms.js';
import type { Scale } from './terms.js';
import { textTest } from './text.js';

type Node<Kind> = Extract<Query, { kind: Kind }>;

type Column = 'terms' | 'ranges';

const SLASH = 0x2f;

/** The last words of a long phrase find few enough candidates, and each more costs look-ups. */
const MOST_OPERANDS = 16;

/** What was found for a condition on text. */
export interface ContentAnswer {
  /** By host, the ids of the records whose text has it. */
  records: Map<string, number[]>;
  /** The other forms of its word, which count in fields too. */
  forms: readonly string[];
}

export type ContentAnswers = ReadonlyMap<ContentQuery, ContentAnswer>;

/** Builds the parts of one statement, and gathers its parameters. */
export class Conditions {
  readonly values: unknown[] = [];
  readonly #answers: ContentAnswers | undefined;
  readonly #shunned: Column | undefined;

  /** The `shunned` column is only looked at in the rows that another index has found. */
  constructor(answers?: ContentAnswers, shunned?: Column) {
    this.#answers = answers;
    this.#shunned = shunned;
  }

  parameter(value: unknown, type: string): string {
    return `$${this.values.push(value)}::${type}`;
  }

  readonly #textParameter = (text: string): string => this.parameter(text, 'text');

  /** A table with one `fact` in each row. */
  factsOf(subject: Subject): string {
    if (subject.kind === 'any') return GENERAL_FACTS;
    const column = columnOf(subject);
    const list = column
      ? `jsonb_build_array(${column})`
      : factsAfter(this.parameter(labelOf(subject), 'text'));
    const facts = `jsonb_array_elements(${list}) as fact`;
    const unit = subject.kind === 'field' && subject.unit;
    return unit ? calendarFacts(facts, unit, this.#textParameter) : facts;
  }

  #has(subject: Subject): string {
    if (subject.kind === 'any' || columnOf(subject)) return 'true';
    if (subject.kind === 'field' && subject.unit) return this.#some(subject, 'true');
    const label = this.parameter(labelOf(subject), 'text');
    return `${this.#holders(subject)} and strpos(facts, ${label}) > 0`;
  }

  #some(subject: Subject, test: string): string {
    return `exists (select from ${this.factsOf(subject)} where ${test})`;
  }

  #candidates(column: Column, operands: string[], operator: '&' | '|'): string {
    if (operands.length === 0) return 'false';
    const query = `(${operands.join(operator)}) | ${OVERFLOW}`;
    const test = `${column} @@ ${this.parameter(query, 'tsquery')}`;
    return column === this.#shunned ? `coalesce(${test}, false)` : test;
  }

  #holders(subject: Subject): string {
    if (subject.kind === 'any' || (subject.kind === 'key' && subject.name !== 'errors'))
      return 'true';
    return this.#candidates('terms', [`'${scopeOf(subject)}'`], '&');
  }

  #text(query: TextQuery): string {
    const { subject } = query;
    const exact = this.#some(subject, textTest(query, this.#textParameter));
    // The index finds a word only by its start.
    const words = requiredWordsOf(query).filter(literalStartOf);
    if (!hasWordTerms(subject) || words.length === 0)
      return `${this.#holders(subject)} and ${exact}`;
    const operands = words.map((word) =>
      wordOperand(subject, literalStartOf(word), word !== literalStartOf(word)),
    );
    if (subject.kind === 'raw') operands.push(`'${scopeOf(subject)}'`);
    const candidates = this.#candidates('terms', operands.slice(-MOST_OPERANDS), '&');
    const isOneWholeTerm =
      query.kind === 'words' &&
      hasExactTerms(subject) &&
      words.length === 1 &&
      words.join().length < LONGEST_WORD;
    if (!isOneWholeTerm) return `${candidates} and ${exact}`;
    return `${candidates} and (terms <> ${this.parameter(OVERFLOW, 'tsvector')} or ${exact})`;
  }

  #within(subject: Subject, scale: Scale, spans: readonly Span[], narrowed = false): string {
    if (subject.kind !== 'field') return this.#holders(subject);
    const operands = spans.flatMap(([min, max]) => rangeOperands(subject, scale, min, max));
    if (narrowed) operands.push(`'${listTerm(subject)}'`);
    return this.#candidates('ranges', operands, '|');
  }

  /** `date>=A date<B` asks the index for the days between, and not twice for half of all. */
  #withinAll(range: Range, beside: readonly Query[]): string {
    const spans = [range, ...beside.filter((part) => isRangeLike(part, range))].map(spanOf);
    const overlaps = range.kind === 'period' && range.overlaps === true;
    const min = Math.max(...spans.map(([low]) => low));
    const max = Math.min(...spans.map(([, high]) => high));
    return this.#within(range.subject, range.kind, [[min, max]], spans.length > 1 || overlaps);
  }

  #number(query: Node<'number'>, beside: readonly Query[]): string {
    const { subject, min, max } = query;
    const column = columnOf(subject);
    const whole = (bound: number): number => Math.max(-(2 ** 53), Math.min(bound, 2 ** 53));
    const bounds =
      column === 'id'
        ? [Math.ceil(min), Math.floor(max)].map((bound) => this.parameter(whole(bound), 'bigint'))
        : [min, max].map((bound) => this.parameter(bound, 'float8'));
    const between = `between ${bounds.join(' and ')}`;
    if (column) return `${column} ${between}`;
    const exact = this.#some(subject, `${numberIn(subject)} ${between}`);
    return `${this.#withinAll(query, beside)} and ${exact}`;
  }

  #period(query: Node<'period'>, beside: readonly Query[]): string {
    const { subject, from, to } = query;
    const [first, last] = [from, to].map((bound) => this.parameter(bound, 'float8'));
    const inside = `${FACT.start} >= ${first} and ${FACT.end} <= ${last}`;
    const reaching = `${FACT.isSpan} and ${FACT.start} < ${last} and ${FACT.end} > ${first}`;
    const exact = this.#some(subject, query.overlaps ? `${inside} or ${reaching}` : inside);
    return `${this.#withinAll(query, beside)} and ${exact}`;
  }

  #in(folder: string): string {
    if (folder === '/') return 'true';
    const bytes = pathToBytes(folder);
    const top =
      bytes.length < KEY_PREFIX
        ? bytes
        : bytes.subarray(0, bytes.lastIndexOf(SLASH, KEY_PREFIX - 1));
    const parameter = (start: Buffer, ...end: number[]): string =>
      this.parameter(Buffer.concat([start, Buffer.from(end)]), 'bytea');
    return `host = any(array(select host from metamine.hosts))
      and key >= ${parameter(top)} and key < ${parameter(top, SLASH + 1)}
      and (path = ${parameter(bytes)}
        or (path >= ${parameter(bytes, SLASH)} and path < ${parameter(bytes, SLASH + 1)}))`;
  }

  #near(place: Node<'near'>): string {
    const { latitude: band, longitudes } = boundsAround(place, place.metres);
    const axis = (name: 'latitude' | 'longitude', spans: Span[]): [string, string, string] => {
      const subject = { kind: 'field', name } as const;
      const value = `(select ${FACT.exactNumber} from ${this.factsOf(subject)} limit 1)`;
      const centre = this.parameter(place[name], 'float8');
      return [this.#within(subject, 'number', spans), value, centre];
    };
    const [inBand, y, y0] = axis('latitude', [band]);
    const [inSpans, x, x0] = axis('longitude', longitudes);
    // PostgreSQL raises an error where a product is too small for a float.
    const angle = (degrees: string): string => `radians(abs(${degrees}) + 1e-50)`;
    const haversine = (degrees: string): string => `sin(${angle(degrees)} / 2) ^ 2`;
    const sum = `${haversine(`${y0} - y`)} + cos(${angle(y0)}) * cos(${angle('y')}) * ${haversine(`${x0} - x`)}`;
    const metres = `floor(${2 * EARTH_RADIUS} * asin(sqrt(least(1, ${sum}))) + 0.5)`;
    return `${inBand} and ${inSpans} and exists (
      select from (select ${y} as y, ${x} as x) as point
      where x + y is not null and ${metres} <= ${this.parameter(place.metres, 'float8')})`;
  }

  #content({ records, forms }: ContentAnswer): string {
    const inTexts = [...records].map(
      ([host, ids]) =>
        `host = ${this.parameter(host, 'text')} and id = any(${this.parameter(ids, 'bigint[]')})`,
    );
    const inFields = forms.map((form) =>
      this.#text({ kind: 'words', subject: { kind: 'any' }, words: [form], prefix: false }),
    );
    return [...inTexts, ...inFields].join(' or ') || 'false';
  }

  /** Never null, so that `not` means what it does in `matches`. `beside` must hold too. */
  of(query: Query, beside: readonly Query[] = []): string {
    switch (query.kind) {
      case 'and':
      case 'or': {
        const all = query.kind === 'and' ? requiredBy(query) : undefined;
        const parts = (all ?? query.parts).map((part) => `(${this.of(part, all)})`);
        return parts.join(` ${query.kind} `) || String(query.kind === 'and');
      }
      case 'not':
        return `(${this.of(query.part)}) is false`;
      case 'words':
      case 'equals':
      case 'wordPatterns':
      case 'pattern':
        return this.#text(query);
      case 'number':
        return this.#number(query, beside);
      case 'period':
        return this.#period(query, beside);
      case 'has':
        return this.#has(query.subject);
      case 'content':
      case 'ids': {
        const answer = query.kind === 'content' && this.#answers?.get(query);
        if (answer) return `(${this.#content(answer)})`;
        throw new MetamineError('USAGE', 'a condition on text was not looked up in this database');
      }
      case 'in':
        return this.#in(query.folder);
      case 'near':
        return this.#near(query);
    }
  }
}
