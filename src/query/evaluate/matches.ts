import { isWithin } from '../../fs/paths.js';
import type { FileRecord } from '../../model/record.js';
import { fold, wordsOf } from '../../text/words.js';
import type { Query } from '../tree.js';
import { distanceBetween } from './places.js';
import { numbersOf, periodsOf, scalarsOf, textsOf } from './subjects.js';

export type TextQuery = Extract<Query, { kind: 'words' | 'equals' }>;

export function matchesText(query: TextQuery, text: string): boolean {
  if (query.kind === 'equals') {
    return query.prefix ? fold(text).startsWith(query.text) : fold(text) === query.text;
  }
  const phrase = ` ${query.words.join(' ')}${query.prefix ? '' : ' '}`;
  return ` ${wordsOf(text).join(' ')} `.includes(phrase);
}

/** The meaning of a query: every index must answer as this does over all records. */
export function matches(query: Query, record: FileRecord): boolean {
  switch (query.kind) {
    case 'and':
      return query.parts.every((part) => matches(part, record));
    case 'or':
      return query.parts.some((part) => matches(part, record));
    case 'not':
      return !matches(query.part, record);
    case 'words':
    case 'equals':
      return textsOf(record, query.subject).some((text) => matchesText(query, text));
    case 'number':
      return numbersOf(record, query.subject).some((n) => query.min <= n && n <= query.max);
    case 'period':
      return periodsOf(record, query.subject).some(
        ({ start, end }) => query.from <= start && end <= query.to,
      );
    case 'has':
      return scalarsOf(record, query.subject).length > 0;
    case 'in':
      return isWithin(record.path, query.folder);
    case 'near': {
      const { latitude, longitude } = record.fields;
      if (typeof latitude !== 'number' || typeof longitude !== 'number') return false;
      return distanceBetween(query, { latitude, longitude }) <= query.metres;
    }
  }
}
