/** Comparing the values of fields, and checking that changes were made. */
import { MetamineError } from './errors.js';
import type { Fields, FieldValue } from './fields.js';
import type { FieldChanges } from './scribe.js';

type Maybe = FieldValue | null | undefined;

/** Refuses changes, which then pass to the next scribe. */
export function decline(cause: string): never {
  throw new MetamineError('BAD_INPUT', cause);
}

export function valueIn(fields: Fields | undefined, field: string): FieldValue | undefined {
  return fields && Object.hasOwn(fields, field) ? fields[field] : undefined;
}

export const listOf = (value: Maybe): string[] => [value ?? []].flat().map(String);

/** Composed and decomposed accents spell the same item. */
export function without(items: readonly string[], unwanted: readonly string[]): string[] {
  const known = new Set(unwanted.map((item) => item.normalize()));
  return items.filter((item) => !known.has(item.normalize()));
}

export const joined = (items: readonly string[], more: readonly string[]): string[] => [
  ...items,
  ...without(more, items),
];

export const listOrNull = (items: string[]): string[] | null => (items.length > 0 ? items : null);

/** Miners round a position to seven decimals. */
const PRECISION = 1e-7;

/** Lists are equal in any order. */
export function isSame(a: Maybe, b: Maybe): boolean {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) < PRECISION;
  const [first, second] = [listOf(a), listOf(b)];
  return without(first, second).length === 0 && without(second, first).length === 0;
}

export function shown(value: Maybe): string {
  const text = listOf(value).join(', ');
  return text ? `"${text.length > 80 ? `${text.slice(0, 80)}…` : text}"` : 'nothing';
}

/** Declines unless `after` is `before` with the changes made, and no others. */
export function checkChanges(before: Fields, after: Fields, changes: FieldChanges): void {
  const wanted = new Map(Object.entries({ ...before, ...changes }));
  for (const field of new Set([...wanted.keys(), ...Object.keys(after)])) {
    const found = valueIn(after, field);
    if (!isSame(wanted.get(field), found)) decline(`${field} would read back as ${shown(found)}`);
  }
}
