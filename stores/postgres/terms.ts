/**
 * The lexemes under which a record is found. They are made here and not by PostgreSQL's text search,
 * so that they depend on no locale, dictionary or extension.
 */
import { Digest } from '../../src/model/digest.js';
import type { Subject } from '../../src/model/query/tree.js';

/** A tsvector holds 1 MB. A record with more terms has only `OVERFLOW`, and is checked by every query. */
const MOST_TERMS = 6000;
export const OVERFLOW = `'!'`;
export const LONGEST_WORD = 40;

export type Named = Exclude<Subject, { kind: 'any' }>;

const scopes: Record<Named['kind'], Map<string, string>> = {
  field: new Map(),
  key: new Map(),
  raw: new Map(),
};

/** A short stand-in for a subject, whose name may be any text. By itself it means "has the subject". */
export function scopeOf({ kind, name }: Named): string {
  let scope = scopes[kind].get(name);
  if (scope === undefined) {
    if (scopes[kind].size > 10_000) scopes[kind].clear();
    scope = `#${new Digest().text(kind).text(name).value().toString(36).slice(-8)}`;
    scopes[kind].set(name, scope);
  }
  return scope;
}

/** Whether a query that names no field looks at the subject. */
export const isGeneral = (subject: Named): boolean =>
  (subject.kind === 'field' && subject.name !== 'date') ||
  (subject.kind === 'key' && subject.name === 'name');

/** A date's words would be many and of no use. */
export const hasWordTerms = (subject: Subject): boolean =>
  subject.kind !== 'field' || subject.name !== 'date';

/** A word as a query that names no field finds it. */
export const generalTerm = (word: string): string =>
  word.length > LONGEST_WORD ? word.slice(0, LONGEST_WORD).toWellFormed() : word;

/** Index entries are most of the cost of a write, so raw keys share one scope. */
export function wordTerm(subject: Subject, word: string): string {
  if (subject.kind === 'any') return generalTerm(word);
  return `${subject.kind === 'raw' ? '~' : `${scopeOf(subject)}.`}${generalTerm(word)}`;
}

/** A tsquery operand for a word, or a start of one. A word holds no quote or backslash. */
export function wordOperand(subject: Subject, word: string, prefix: boolean): string {
  const operand = (term: string): string => `'${term}'${prefix ? ':*' : ''}`;
  const own = operand(wordTerm(subject, word));
  // Most words of raw keys are in a field too, and then have no entry of their own.
  return subject.kind === 'raw' ? `(${own}|${operand(generalTerm(word))})` : own;
}

/** Marks a field with several values to compare, each of which may meet another condition. */
export const listTerm = (subject: Named): string => `${scopeOf(subject)}l`;

export function vectorOf(terms: ReadonlySet<string>): string {
  if (terms.size > MOST_TERMS) return OVERFLOW;
  return terms.size === 0 ? '' : `'${[...terms].join(`' '`)}'`;
}

export type Scale = 'number' | 'period';

const DIGITS = 16;
const bits = new DataView(new ArrayBuffer(8));

/** The leading 32 bits of a number, arranged so that a greater number never has a lower rank. */
function rankOf(value: number): number {
  bits.setFloat64(0, value + 0);
  const high = bits.getInt32(0);
  return (high < 0 ? ~high : high | 0x80000000) >>> 0;
}

const spell = (subject: Named, scale: Scale, rank: number): string =>
  scopeOf(subject) + scale.charAt(0) + rank.toString(4).padStart(DIGITS, '0');

export const rangeTerm = (subject: Named, scale: Scale, value: number): string =>
  spell(subject, scale, rankOf(value));

/** The few lexeme prefixes, as tsquery operands, that cover all values from `min` to `max`. */
export function rangeOperands(subject: Named, scale: Scale, min: number, max: number): string[] {
  const operands: string[] = [];
  for (let rank = rankOf(min), last = rankOf(max); rank <= last;) {
    let free = 0;
    while (rank % 4 ** (free + 1) === 0 && rank + 4 ** (free + 1) - 1 <= last) free++;
    const term = spell(subject, scale, rank);
    operands.push(free === 0 ? `'${term}'` : `'${term.slice(0, -free)}':*`);
    rank += 4 ** free;
  }
  return operands;
}
