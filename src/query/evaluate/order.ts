import { comparePaths } from '../../fs/paths.js';
import type { FileRecord } from '../../model/record.js';
import { fold } from '../../text/words.js';
import type { ValueCount } from '../source.js';
import type { Sort } from '../tree.js';
import { numbersOf, periodsOf, textsOf } from './subjects.js';
import type { Scalar } from './subjects.js';

/** Numbers by size, then texts by their UTF-8 bytes. */
function compareScalars(a: Scalar, b: Scalar): number {
  if (typeof a === 'string') return typeof b === 'string' ? comparePaths(a, b) : 1;
  return typeof b === 'string' ? -1 : a - b;
}

export const isByPath = ({ subject }: Sort): boolean =>
  subject.kind === 'key' && subject.name === 'path';

function keysOf(record: FileRecord, sort: Sort): Scalar[] {
  if (isByPath(sort)) return [record.path];
  if (sort.by === 'number') return numbersOf(record, sort.subject);
  if (sort.by === 'text') return textsOf(record, sort.subject).map(fold);
  return periodsOf(record, sort.subject).map(({ start }) => start);
}

/**
 * One key for the sort, and one for each `next`. Of the subject's folded texts, numbers or period
 * starts, it is the one that comes first in the sort's direction. A path alone is not folded.
 */
export function sortKeysOf(record: FileRecord, sort: Sort | undefined): Ranked['keys'] {
  if (!sort) return [];
  const keys = keysOf(record, sort).sort(compareScalars);
  return [keys.at(sort.descending ? -1 : 0), ...sortKeysOf(record, sort.next)];
}

/** What places a record among those of its host. */
export interface Ranked {
  keys: (Scalar | undefined)[];
  path: string;
}

export function compareRanked(a: Ranked, b: Ranked, first: Sort | undefined): number {
  for (let at = 0, sort = first; sort; at++, sort = sort.next) {
    const [own, other] = [a.keys[at], b.keys[at]];
    const byKey =
      own === undefined || other === undefined
        ? Number(own === undefined) - Number(other === undefined)
        : compareScalars(own, other) * (sort.descending ? -1 : 1);
    if (byKey) return byKey;
  }
  return comparePaths(a.path, b.path);
}

/** Most frequent first, then by value. */
export function compareCounts(a: ValueCount, b: ValueCount): number {
  return b.count - a.count || compareScalars(a.value, b.value);
}
