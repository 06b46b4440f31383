/**
 * What queries look at in a record, in a form that SQL can judge exactly as `matches` does: for each
 * subject, a list of facts. The SQL that reads them is here too.
 *
 * The column is text, which takes far less time and space to write than jsonb. An entry is a tab, the
 * subject's label, a vertical tab and its facts as JSON; JSON holds neither character. Raw keys come last,
 * after a carriage return.
 */
import type { FileRecord } from '../../src/model/record.js';
import { CALENDAR_PATTERNS, isSpan, periodOf } from '../../src/query/evaluate/periods.js';
import {
  FRACTION,
  hasOtherWordings,
  leavesOf,
  numberOf,
  rawNameOf,
  scalarsOf,
} from '../../src/query/evaluate/subjects.js';
import type { Scalar } from '../../src/query/evaluate/subjects.js';
import { TEXT_KEYS } from '../../src/query/tree.js';
import type { CalendarUnit, Subject } from '../../src/query/tree.js';
import { otherWordingsOf, withOtherWords } from '../../src/text/wordings.js';
import { fold, splitWords } from '../../src/text/words.js';
import { hasWordTerms, isGeneral, listTerm, rangeTerm, scopeOf, Terms, vectorOf } from './terms.js';
import type { Named } from './terms.js';

/**
 * A number; plain ASCII, which SQL can fold; or a value, folded text, words, a period's ends, and
 * whether that is a span. Two spaces stand between the wordings of a text.
 */
type Fact =
  number | string | { v: string; f?: string; w?: string; s?: number; e?: number; span?: true };

const PLAIN = /^[!-~](?:[ -~]*[!-~])?$/;

const text = `(case jsonb_typeof(fact) when 'string' then fact #>> '{}' else fact ->> 'v' end) collate "C"`;
const folded = `coalesce((fact ->> 'f') collate "C", lower(${text}))`;
const exactNumber = `case jsonb_typeof(fact) when 'number' then fact::float8 end`;

/** Expressions over a column named `fact`. Each is null where the fact has no such side. */
export const FACT = {
  text,
  folded,
  words: `coalesce((fact ->> 'w') collate "C", btrim(regexp_replace(${folded}, '[^a-z0-9]+', ' ', 'g')))`,
  exactNumber,
  number: `coalesce(${exactNumber},
    case when ${text} ~ '^-?(0|[1-9][0-9]{0,15})([.][0-9]{1,20})?$' then (${text})::float8 end)`,
  start: `(fact -> 's')::float8`,
  end: `(fact -> 'e')::float8`,
  isSpan: `fact -> 'span' is not null`,
};

const fraction = `case when ${text} ~ '${FRACTION.source}'
  then split_part(${text}, '/', 1)::float8 / split_part(${text}, '/', 2)::float8 end`;

/** As `numbersOf` reads a fact of this subject. */
export const numberIn = (subject: Subject): string =>
  subject.kind === 'raw' ? `coalesce(${FACT.number}, ${fraction})` : FACT.number;

/** A table of facts with `calendarValueOf` each of `dates`. `parameter` passes a text. */
export function calendarFacts(
  dates: string,
  unit: CalendarUnit,
  parameter: (text: string) => string,
): string {
  const found = `substring(${text} from ${parameter(CALENDAR_PATTERNS[unit].source)})`;
  const value = unit === 'year' ? `coalesce(${found}, ${text})` : found;
  return `(select fact from (select to_jsonb(${value}) as fact from ${dates} offset 0) as each_date
    where fact is not null) as known_dates`;
}

/** JSON without its outer quotes or brackets. */
const inner = (value: string | Fact[]): string => JSON.stringify(value).slice(1, -1);

const arrayOf = (items: string): string => `('[' || ${items} || ']')::jsonb`;

/** What precedes a subject's facts. `g` marks those that a query with no field looks at. */
export const labelOf = (subject: Named): string =>
  `\t${isGeneral(subject) ? 'g' : ''}${subject.kind.charAt(0)}${inner(subject.name)}\v`;

/** The facts after a label, as a jsonb array. */
export const factsAfter = (label: string): string =>
  arrayOf(`split_part(split_part(facts, ${label}, 2), chr(9), 1)`);

/** A table with each `fact` that a query with no field looks at. */
export const GENERAL_FACTS = `unnest(string_to_array(split_part(facts, chr(13), 1), chr(9))) as entry,
  jsonb_array_elements(case when entry like 'g%' then ${arrayOf('split_part(entry, chr(11), 2)')} end) as fact`;

/** The text of all raw facts in a row. */
export const rawFactsOf = (row: string): string => `split_part(${row}.facts, chr(13), 2)`;

/** PostgreSQL's text holds no NUL. This spelling keeps texts apart and in order. */
export const escapeText = (value: string): string =>
  PLAIN.test(value)
    ? value
    : value.toWellFormed().replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01');

export const unescapeText = (value: string): string =>
  value.replaceAll('\x01\x01', '\0').replaceAll('\x01\x02', '\x01');

const KEYS = [...new Set(['name', ...TEXT_KEYS] as const)].map(
  (name) => ({ kind: 'key', name }) as const,
);

class Gathering {
  facts = '';
  readonly terms = new Terms();
  readonly ranges = new Set<string>();

  add(subject: Named, scalars: Scalar[]): void {
    if (scalars.length === 0) return;
    if (subject.kind !== 'key' || subject.name === 'errors') this.terms.all.add(scopeOf(subject));
    const before = this.ranges.size;
    const facts = scalars.map((scalar) => this.#factOf(subject, scalar));
    if (facts.length > 1 && this.ranges.size > before) this.ranges.add(listTerm(subject));
    this.facts += labelOf(subject) + inner(facts);
  }

  #factOf(subject: Named, scalar: Scalar): Fact {
    const isField = subject.kind === 'field';
    const number = isField ? numberOf(scalar) : undefined;
    if (number !== undefined) this.ranges.add(rangeTerm(subject, 'number', number));
    if (typeof scalar === 'number') return scalar;
    const f = fold(scalar);
    const words = splitWords(f);
    const others = hasOtherWordings(subject) ? otherWordingsOf(scalar) : [];
    if (hasWordTerms(subject)) this.terms.addWords(subject, withOtherWords(words, others));
    const wordings = (): string => [words, ...others].map((list) => list.join(' ')).join('  ');
    const w = others.length > 0 ? wordings() : undefined;
    const period = periodOf(scalar);
    if (period) {
      const span = isSpan(scalar) || undefined;
      if (isField) this.ranges.add(rangeTerm(subject, 'period', period.start));
      if (isField && span) this.ranges.add(listTerm(subject));
      return { v: scalar, w, s: period.start, e: period.end, span };
    }
    if (f.length === scalar.length && PLAIN.test(scalar)) return w ? { v: scalar, w } : scalar;
    return { v: escapeText(scalar.toWellFormed().normalize()), f, w: w ?? wordings() };
  }
}

/** Keys that differ only in case are one subject. */
function rawLeavesOf({ raw }: FileRecord): Map<string, Scalar[]> {
  const leaves = new Map<string, Scalar[]>();
  for (const [miner, keys] of Object.entries(raw)) {
    for (const key in keys) {
      const name = rawNameOf(miner, key);
      leaves.set(name, leavesOf(keys[key], leaves.get(name)));
    }
  }
  return leaves;
}

/** The `facts`, `terms` and `ranges` columns of a record. */
export function searchColumnsOf(record: FileRecord): Record<'facts' | 'terms' | 'ranges', string> {
  const gathering = new Gathering();
  const fields = Object.keys(record.fields).map((name) => ({ kind: 'field', name }) as const);
  for (const subject of [...KEYS, ...fields]) gathering.add(subject, scalarsOf(record, subject));
  gathering.facts += '\t\r';
  for (const [name, leaves] of rawLeavesOf(record)) gathering.add({ kind: 'raw', name }, leaves);
  const { facts, terms, ranges } = gathering;
  return { facts, terms: vectorOf(terms.all), ranges: vectorOf(ranges) };
}
