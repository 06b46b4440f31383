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

const scopes = new Map<string, string>();

/** A short stand-in for a subject, whose name may be any text. By itself it means "has the subject". */
export function scopeOf(subject: Subject): string {
  if (subject.kind === 'any') return '';
  const name = subject.kind + subject.name;
  let scope = scopes.get(name);
  if (scope === undefined) {
    if (scopes.size > 10_000) scopes.clear();
    scopes.set(name, (scope = `#${new Digest().text(name).value().toString(36).slice(-8)}`));
  }
  return scope;
}

/** What precedes a subject's words. Raw keys share one, as they repeat each other's words. */
export function wordScopeOf(subject: Subject): string | undefined {
  if (subject.kind === 'field' && subject.name === 'date') return undefined;
  return subject.kind === 'raw' ? '~' : subject.kind === 'any' ? '' : `${scopeOf(subject)}.`;
}

/** A word holds no quote or backslash. */
export const wordTerm = (scope: string, word: string): string =>
  scope + (word.length > LONGEST_WORD ? word.slice(0, LONGEST_WORD).toWellFormed() : word);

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

const spell = (subject: Subject, scale: Scale, rank: number): string =>
  scopeOf(subject) + scale.charAt(0) + rank.toString(4).padStart(DIGITS, '0');

export const rangeTerm = (subject: Subject, scale: Scale, value: number): string =>
  spell(subject, scale, rankOf(value));

/** The few lexeme prefixes, as tsquery operands, that cover all values from `min` to `max`. */
export function rangeOperands(subject: Subject, scale: Scale, min: number, max: number): string[] {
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
