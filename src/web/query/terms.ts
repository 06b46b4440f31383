/** Reads a query as a list of terms that must all match, so that facets can add and remove one. */
import { tokensOf } from '../../query/parse/tokens.js';
import type { Token } from '../../query/parse/tokens.js';

export interface Term {
  /** As it was typed, without its negation. */
  condition: string;
  isExcluded: boolean;
}

/** None if the query is too wrong to be cut up. */
function tokensIn(q: string): Token[] {
  try {
    return tokensOf(q);
  } catch {
    return [];
  }
}

/** A query with an `OR` outside all brackets is one term. */
export function termsOf(q: string): Term[] {
  const whole = q.trim() ? [{ condition: q.trim(), isExcluded: false }] : [];
  const terms: Term[] = [];
  let [depth, start, isExcluded] = [0, 0, false];
  for (const token of tokensIn(q)) {
    if (depth === 0) {
      if (token.kind === 'OR') return [{ condition: `(${q.trim()})`, isExcluded: false }];
      if (token.kind === ')') return whole;
      if (token.kind === 'NOT') isExcluded = !isExcluded;
      if (token.kind === 'NOT' || token.kind === 'AND') continue;
      start = token.start;
    }
    depth += Number(token.kind === '(') - Number(token.kind === ')');
    if (depth > 0) continue;
    terms.push({ condition: q.slice(start, token.end), isExcluded });
    isExcluded = false;
  }
  return depth === 0 && terms.length > 0 ? terms : whole;
}

export const queryFrom = (terms: Term[]): string =>
  terms.map(({ condition, isExcluded }) => (isExcluded ? '-' : '') + condition).join(' ');

export const termOf = (q: string, condition: string): Term | undefined =>
  termsOf(q).find((term) => term.condition === condition);

export const withoutTerm = (q: string, condition: string): string =>
  queryFrom(termsOf(q).filter((term) => term.condition !== condition));

export const withTerm = (q: string, condition: string, isExcluded = false): string =>
  queryFrom([
    ...termsOf(q).filter((term) => term.condition !== condition),
    { condition, isExcluded },
  ]);

/** Adds the term, or removes it if the query has it just so. */
export const toggleTerm = (q: string, condition: string, isExcluded: boolean): string =>
  termOf(q, condition)?.isExcluded === isExcluded
    ? withoutTerm(q, condition)
    : withTerm(q, condition, isExcluded);

/** The name and the value of a term such as `tags="a b"`, for a label. */
export function partsOf(condition: string): { name: string; value: string } | undefined {
  const [token, second] = tokensIn(condition);
  if (token?.kind !== 'condition' || second) return undefined;
  const { name, operator, value, prefix } = token.readings[0];
  const sign = operator === ':' || operator === '=' ? '' : `${operator} `;
  return name ? { name, value: sign + value + (prefix ? '*' : '') } : undefined;
}

/** Whether a query has words by which its matches are ranked. */
export const hasWords = (q: string): boolean =>
  termsOf(q)
    .flatMap(({ condition, isExcluded }) => (isExcluded ? [] : tokensIn(condition)))
    .some(
      (token) => token.kind === 'condition' && (token.readings[0].name ?? 'content') === 'content',
    );

export const quoted = (value: string): string =>
  /^[\p{L}\p{N}_]+$/u.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`;
