/** How a write changes a field, for the user to check. */
import type { FieldValue } from '../../model/fields.js';
import { formatValue } from '../format/values.js';
import { asTyped } from './changes.js';

export interface Piece {
  text: string;
  fate: 'kept' | 'added' | 'removed';
}

type Value = FieldValue | null | undefined;

function itemsOf(field: string, value: Value): string[] {
  if (value === null || value === undefined) return [];
  return Array.isArray(value) ? value : [formatValue(field, value)];
}

/**
 * `old` is what all sources gave, and `written` is what one of them is to hold. So an item that is not
 * written may well stay, unless the edit replaces the list or names the item. `set` is as in the request.
 */
export function differenceOf(field: string, old: Value, written: Value, set: string[]): Piece[] {
  const [before, after] = [itemsOf(field, old), itemsOf(field, written)];
  const has = (start: string): boolean => set.some((one) => one.startsWith(`${field}=${start}`));
  const isByItem = Array.isArray(old) && (has('+') || has('-'));
  const isNamed = (item: string): boolean => set.includes(`${field}=-${asTyped(item)}`);
  const stays = (item: string): boolean => after.includes(item) || (isByItem && !isNamed(item));
  return [
    ...before.map((text): Piece => ({ text, fate: stays(text) ? 'kept' : 'removed' })),
    ...after
      .filter((text) => !before.includes(text))
      .map((text): Piece => ({ text, fate: 'added' })),
  ];
}
