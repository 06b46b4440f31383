import { isWithin } from '../../fs/paths.js';
import type { FileRecord } from '../../model/record.js';
import { fold, splitWords, wordsOf } from '../../text/words.js';
import type { Query } from '../tree.js';
import { fits, holdsPhrase, wordsWithin } from './patterns.js';
import { isSpan, periodOf } from './periods.js';
import { distanceBetween } from './places.js';
import { numbersOf, scalarsOf, textsOf, wordingsOf } from './subjects.js';

export type TextQuery = Extract<Query, { kind: 'words' | 'equals' | 'wordPatterns' | 'pattern' }>;

/** Whether any of the texts has the words in a row. */
function holdsWords(query: Extract<Query, { kind: 'words' }>, texts: string[]): boolean {
  const phrase = ` ${query.words.join(' ')}${query.prefix ? '' : ' '}`;
  const holds = (words: string[]): boolean => ` ${words.join(' ')} `.includes(phrase);
  // Most records that are checked do match, and other wordings take longer to make.
  return (
    texts.some((text) => holds(wordsOf(text))) ||
    texts.some((text) => wordingsOf(text, query.subject).some(holds))
  );
}

export function matchesText(query: TextQuery, text: string): boolean {
  switch (query.kind) {
    case 'equals':
      return query.prefix ? fold(text).startsWith(query.text) : fold(text) === query.text;
    case 'pattern':
      return fits(query.pattern, fold(text));
    case 'wordPatterns':
      return wordingsOf(text, query.subject).some((words) => holdsPhrase(query.words, words));
    case 'words':
      return holdsWords(query, [text]);
  }
}

/** Words that a matching text must have, in any order. They may hold wildcards. */
export function requiredWordsOf(query: TextQuery): string[] {
  // A pattern such as `*a*` rules out too little to be worth its look-ups.
  const isTelling = (word: string): boolean => /^[^*?]|[^*?]{2}/.test(word);
  if (query.kind === 'pattern') return wordsWithin(query.pattern).filter(isTelling);
  if (query.kind === 'wordPatterns') return query.words.filter((word) => word !== '*');
  const words = query.kind === 'words' ? query.words : splitWords(query.text);
  return words.map((word, at) => (query.prefix && at === words.length - 1 ? `${word}*` : word));
}

export function matchesDate(query: Extract<Query, { kind: 'period' }>, text: string): boolean {
  const period = periodOf(text);
  if (!period) return false;
  return query.overlaps && isSpan(text)
    ? period.start < query.to && query.from < period.end
    : query.from <= period.start && period.end <= query.to;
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
      return holdsWords(query, textsOf(record, query.subject));
    case 'equals':
    case 'wordPatterns':
    case 'pattern':
      return textsOf(record, query.subject).some((text) => matchesText(query, text));
    case 'number':
      return numbersOf(record, query.subject).some((n) => query.min <= n && n <= query.max);
    case 'period':
      return textsOf(record, query.subject).some((text) => matchesDate(query, text));
    case 'has':
      return scalarsOf(record, query.subject).length > 0;
    case 'content':
      return false;
    case 'ids':
      return query.ids.has(record.id);
    case 'in':
      return isWithin(record.path, query.folder);
    case 'near': {
      const { latitude, longitude } = record.fields;
      if (typeof latitude !== 'number' || typeof longitude !== 'number') return false;
      return distanceBetween(query, { latitude, longitude }) <= query.metres;
    }
  }
}
