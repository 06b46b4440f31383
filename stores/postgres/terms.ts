/**
 * The lexemes under which a record is found. They are made here and not by PostgreSQL's text search,
 * so that they depend on no locale, dictionary or extension.
 */
import { Digest } from '../../src/model/digest.js';
import { memoize } from '../../src/model/memoize.js';
import type { Subject } from '../../src/query/tree.js';

/** A tsvector holds 1 MB. A record with more terms has only `OVERFLOW`, and is checked by every query. */
const MOST_TERMS = 6000;
export const OVERFLOW = `'!'`;
export const LONGEST_WORD = 40;

export type Named = Exclude<Subject, { kind: 'any' }>;

/** These have a capital for a scope, as no word holds one. The order is part of the schema. */
const LETTERED = {
  key: 'path name ext mime type host'.split(' '),
  field: `title description creator tags date rating url language copyright make model width height
    latitude longitude album genre track duration pages`.split(/\s+/),
};

function spellScope(kind: Named['kind'], name: string): string {
  const hash = new Digest().text(kind).text(name).value().toString(36).padStart(8, '0');
  // A raw key's term only ever finds candidates, so two keys may share one.
  if (kind === 'raw') return `$${hash.slice(-4)}`;
  const at = LETTERED[kind].indexOf(name);
  if (at < 0) return `#${hash.slice(-8)}`;
  return String.fromCharCode(0x41 + at + (kind === 'key' ? 0 : LETTERED.key.length));
}

const scopesOf = (kind: Named['kind']): ((name: string) => string) =>
  memoize((name) => spellScope(kind, name), 10_000);

const SCOPES = { field: scopesOf('field'), key: scopesOf('key'), raw: scopesOf('raw') };

/** A short stand-in for a subject, whose name may be any text. By itself it means "has the subject". */
export const scopeOf = ({ kind, name }: Named): string => SCOPES[kind](name);

/** Whether a query that names no field looks at the subject. */
export const isGeneral = (subject: Named): boolean =>
  (subject.kind === 'field' && subject.name !== 'date') ||
  (subject.kind === 'key' && subject.name === 'name');

/** A date's words would be many and of no use. */
export const hasWordTerms = (subject: Subject): boolean =>
  subject.kind !== 'field' || subject.name !== 'date';

const NAME = scopeOf({ kind: 'key', name: 'name' });
const PATH = scopeOf({ kind: 'key', name: 'path' });
const RAW = '~';

/**
 * Index entries are most of the cost of a write, so a word gets few. In these scopes, which hold most
 * words, it gets one. In other general subjects it gets a second with no scope, so that a query
 * with no field has only these few to look in.
 */
const GENERAL = [
  '',
  NAME,
  ...['title', 'description', 'creator', 'tags'].map((name) => scopeOf({ kind: 'field', name })),
];

const wordScopeOf = (subject: Named): string => (subject.kind === 'raw' ? RAW : scopeOf(subject));

export const shortened = (word: string): string =>
  word.length > LONGEST_WORD ? word.slice(0, LONGEST_WORD).toWellFormed() : word;

/** The terms of one record. It must be given the name before the path, and raw keys last. */
export class Terms {
  readonly all = new Set<string>();
  readonly #general = new Set<string>();

  addWords(subject: Named, words: readonly string[]): void {
    const scope = wordScopeOf(subject);
    const general = isGeneral(subject);
    for (const word of words.map(shortened)) {
      // Most words of raw keys are in a field too, and the name is part of the path.
      if (scope === RAW && this.#general.has(word)) continue;
      if (scope === PATH && this.all.has(NAME + word)) continue;
      this.all.add(scope + word);
      if (general) this.#general.add(word);
      if (general && !GENERAL.includes(scope)) this.all.add(word);
    }
  }
}

function scopesHolding(subject: Subject): string[] {
  if (subject.kind === 'any') return GENERAL;
  const scope = wordScopeOf(subject);
  return [scope, ...(scope === RAW ? GENERAL : scope === PATH ? [NAME] : [])];
}

/** Whether each record that a word's operand finds has the word in that subject. */
export const hasExactTerms = (subject: Subject): boolean =>
  subject.kind === 'any' || scopesHolding(subject).length === 1;

/** A tsquery operand for a word, or a start of one. A word holds no quote or backslash. */
export function wordOperand(subject: Subject, word: string, prefix: boolean): string {
  const ending = `${shortened(word)}'${prefix ? ':*' : ''}`;
  return `(${scopesHolding(subject)
    .map((scope) => `'${scope}${ending}`)
    .join('|')})`;
}

/** Marks a field that no one value places: it has several, each of which may meet another condition, or a span. */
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
