/** Conditions on the text of a file. */
import { joined } from '../tree.js';
import type { ContentQuery, Query } from '../tree.js';
import { reject } from './fault.js';
import { textMatch } from './text.js';
import type { Reading } from './tokens.js';

export const isContent = (name: string): boolean => name.toLowerCase() === 'content';

export const HAS_CONTENT: ContentQuery = { kind: 'content', words: [] };

/** The lists of words that a condition on a field asks for. */
function phrasesIn(query: Query): string[][] {
  if (query.kind === 'or') return query.parts.flatMap(phrasesIn);
  if (query.kind === 'has') return [[]];
  if (query.kind === 'wordPatterns') return [query.words];
  if (query.kind !== 'words') return [];
  return [query.prefix ? query.words.with(-1, `${query.words.at(-1)}*`) : query.words];
}

/** What `reading` finds in a field, found in the text. Signs alone are no words, and find nothing. */
export function contentMatch(reading: Reading, bare?: ContentQuery['bare']): Query {
  if (reading.operator !== ':') reject('the text is searched by its words; write content:');
  const phrases = phrasesIn(textMatch({ kind: 'field', name: 'content' }, reading));
  const parts = phrases.map((words): Query => ({ kind: 'content', words, ...(bare && { bare }) }));
  return joined('or', parts);
}
