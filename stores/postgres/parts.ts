/** What the parts of a query are to the indexes. */
import { NUMBER_KEYS } from '../../src/query/tree.js';
import type { Query, Subject } from '../../src/query/tree.js';

export type Range = Extract<Query, { kind: 'number' | 'period' }>;
export type Span = readonly [min: number, max: number];

/** The column of a subject that has one. */
export const columnOf = (subject: Subject): string | undefined =>
  subject.kind === 'key' ? NUMBER_KEYS.find((name) => name === subject.name) : undefined;

/** The parts that must all hold. */
export const requiredBy = (query: Query): Query[] =>
  query.kind === 'and' ? query.parts.flatMap(requiredBy) : [query];

export const spanOf = (range: Range): Span =>
  range.kind === 'number' ? [range.min, range.max] : [range.from, range.to];

/** Whether a part is another range of the same kind on the same subject. */
export const isRangeLike = (part: Query, range: Range): part is Range =>
  part !== range &&
  part.kind === range.kind &&
  JSON.stringify(part.subject) === JSON.stringify(range.subject);

/** Whether a query would use the index of field ranges. */
export function hasFieldRange(query: Query): boolean {
  if ('parts' in query) return query.parts.some(hasFieldRange);
  if (query.kind === 'number' || query.kind === 'period') return query.subject.kind === 'field';
  return query.kind === 'near';
}
