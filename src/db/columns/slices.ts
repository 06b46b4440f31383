/**
 * Finds a run of records anywhere in an order without sorting the rest. The keys at its two ends are
 * selected; only the ties at those ends go on to the next key.
 */
import type { Scalar } from '../../query/evaluate/subjects.js';
import type { Position } from '../../query/listing.js';
import type { Ids } from './column.js';
import type { Keys } from './key-column.js';

/** One of the keys that an order compares in turn. The last leaves no ties. */
export interface Level {
  descending: boolean;
  keysOf(ids: Ids): Keys;
  keyAt(position: Position): Scalar;
}

/** The key that sorting would put at `place`, by Hoare's selection. It reorders `keys`. */
function select(keys: Keys, place: number): Scalar {
  for (let [left, right] = [0, keys.length - 1]; left < right;) {
    // Keys often come nearly in order, and no order is bad for a random pivot.
    const pivot = keys[left + Math.floor(Math.random() * (right - left + 1))] ?? 0;
    let [low, high] = [left, right];
    while (low <= high) {
      while ((keys[low] ?? pivot) < pivot) low++;
      while ((keys[high] ?? pivot) > pivot) high--;
      if (low > high) break;
      const key = keys[low] ?? 0;
      keys[low++] = keys[high] ?? 0;
      keys[high--] = key;
    }
    if (place <= high) right = high;
    else if (place >= low) left = low;
    else break;
  }
  return keys[place] ?? 0;
}

interface Split {
  /** How many come before the first key. */
  before: number;
  atFirst: Ids;
  between: number[];
  /** Empty if the last key is the first. */
  atLast: Ids;
}

function split(ids: Ids, keys: Keys, first: Scalar, last: Scalar, descending: boolean): Split {
  const [atFirst, between, atLast]: [number[], number[], number[]] = [[], [], []];
  let before = 0;
  for (let at = 0; at < ids.length; at++) {
    const key = keys[at] ?? 0;
    if (descending ? key > first : key < first) before++;
    else if (descending ? key < last : key > last) continue;
    else (key === first ? atFirst : key === last ? atLast : between).push(ids[at] ?? 0);
  }
  return { before, atFirst: new Uint32Array(atFirst), between, atLast: new Uint32Array(atLast) };
}

/** How many of `ids` stand before a position, or at it. */
export function countUpTo(ids: Ids, [level, ...rest]: Level[], position: Position): number {
  if (!level || ids.length === 0) return ids.length;
  const key = level.keyAt(position);
  const { before, atFirst } = split(ids, level.keysOf(ids), key, key, level.descending);
  return before + countUpTo(atFirst, rest, position);
}

/** The ids that the order puts from `start` to just before `end`. They are not in that order. */
export function idsBetween(
  ids: Ids,
  [level, ...rest]: Level[],
  start: number,
  end: number,
): number[] {
  const stop = Math.min(end, ids.length);
  if (start >= stop) return [];
  if (!level || stop - start === ids.length) return Array.from(ids.subarray(start, stop));
  const keys = level.keysOf(ids);
  const spare = keys.slice();
  const keyAt = (place: number): Scalar =>
    select(spare, level.descending ? ids.length - 1 - place : place);
  const { before, atFirst, between, atLast } = split(
    ids,
    keys,
    keyAt(start),
    keyAt(stop - 1),
    level.descending,
  );
  return [
    ...idsBetween(atFirst, rest, start - before, stop - before),
    ...between,
    ...idsBetween(atLast, rest, 0, stop - before - atFirst.length - between.length),
  ];
}
