/**
 * What queries look at in a record, in a form that SQL can judge exactly as `matches` does: for each
 * kind of subject and each name, a list of facts. The SQL that reads a fact is here too.
 */
import { periodOf } from '../../src/model/query/periods.js';
import { leavesOf, numberOf, rawNameOf, scalarsOf } from '../../src/model/query/subjects.js';
import type { Scalar } from '../../src/model/query/subjects.js';
import { TEXT_KEYS } from '../../src/model/query/tree.js';
import { fold, splitWords } from '../../src/model/query/words.js';
import type { FileRecord } from '../../src/model/record.js';
import {
  generalTerm,
  hasWordTerms,
  isGeneral,
  listTerm,
  rangeTerm,
  scopeOf,
  vectorOf,
  wordTerm,
} from './terms.js';
import type { Named } from './terms.js';

/** A number; plain ASCII, which SQL can fold; or a value, folded text, words, and a period's ends. */
type Fact = number | string | { v: string; f?: string; w?: string; s?: number; e?: number };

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
};

/** PostgreSQL's text holds no NUL. This spelling keeps texts apart and in order. */
export const escapeText = (value: string): string =>
  PLAIN.test(value)
    ? value
    : value.toWellFormed().replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01');

export const unescapeText = (value: string): string =>
  value.replaceAll('\x01\x01', '\0').replaceAll('\x01\x02', '\x01');

class Gathering {
  readonly facts = { field: {}, key: {}, raw: {} } as Record<Named['kind'], Record<string, Fact[]>>;
  readonly terms = new Set<string>();
  readonly ranges = new Set<string>();

  add(subject: Named, scalars: Scalar[]): void {
    if (scalars.length === 0) return;
    if (subject.kind !== 'key' || subject.name === 'errors') this.terms.add(scopeOf(subject));
    const before = this.ranges.size;
    const facts = scalars.map((scalar) => this.#factOf(subject, scalar));
    if (facts.length > 1 && this.ranges.size > before) this.ranges.add(listTerm(subject));
    const [group, name] = [this.facts[subject.kind], keyOfName(subject.name)];
    group[name] = group[name]?.concat(facts) ?? facts;
  }

  #addWords(subject: Named, words: string[]): void {
    for (const word of words) {
      if (isGeneral(subject)) this.terms.add(generalTerm(word));
      else if (subject.kind === 'raw' && this.terms.has(generalTerm(word))) continue;
      this.terms.add(wordTerm(subject, word));
    }
  }

  #factOf(subject: Named, scalar: Scalar): Fact {
    const isField = subject.kind === 'field';
    const number = isField ? numberOf(scalar) : undefined;
    if (number !== undefined) this.ranges.add(rangeTerm(subject, 'number', number));
    if (typeof scalar === 'number') return scalar;
    const f = fold(scalar);
    const words = splitWords(f);
    if (hasWordTerms(subject)) this.#addWords(subject, words);
    const period = periodOf(scalar);
    if (period) {
      if (isField) this.ranges.add(rangeTerm(subject, 'period', period.start));
      return { v: scalar, s: period.start, e: period.end };
    }
    if (f.length === scalar.length && PLAIN.test(scalar)) return scalar;
    return { v: escapeText(scalar.toWellFormed().normalize()), f, w: words.join(' ') };
  }
}

/** The dot keeps names such as `__proto__` from meaning anything to JavaScript. */
export const keyOfName = (name: string): string => `.${escapeText(name)}`;

/** The `facts`, `terms` and `ranges` columns of a record. */
export function searchColumnsOf(record: FileRecord): Record<'facts' | 'terms' | 'ranges', string> {
  const gathering = new Gathering();
  const subjects: Named[] = [
    ...TEXT_KEYS.map((name) => ({ kind: 'key', name }) as const),
    ...Object.keys(record.fields).map((name) => ({ kind: 'field', name }) as const),
  ];
  for (const subject of subjects) gathering.add(subject, scalarsOf(record, subject));
  for (const [miner, keys] of Object.entries(record.raw)) {
    for (const key in keys) {
      gathering.add({ kind: 'raw', name: rawNameOf(miner, key) }, leavesOf(keys[key]));
    }
  }
  const { facts, terms, ranges } = gathering;
  return { facts: JSON.stringify(facts), terms: vectorOf(terms), ranges: vectorOf(ranges) };
}
