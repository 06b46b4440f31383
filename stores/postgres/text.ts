/** The SQL that judges one fact as `matchesText` does. */
import type { TextQuery } from '../../src/query/evaluate/matches.js';
import { FACT } from './facts.js';

const likePattern = (pattern: string): string =>
  pattern
    .replace(/[\\%_]/g, '\\$&')
    .replaceAll('*', '%')
    .replaceAll('?', '_');

/** A word holds no character that a regular expression would take for syntax. */
function phrasePattern(words: readonly string[]): string {
  const parts = words.map((word) =>
    word === '*' ? '( [^ ]+)*' : ` ${word.replaceAll('*', '[^ ]*').replaceAll('?', '[^ ]')}`,
  );
  return `${parts.join('')} `;
}

/** `parameter` passes a text. */
export function textTest(query: TextQuery, parameter: (text: string) => string): string {
  const words = `' ' || ${FACT.words} || ' '`;
  switch (query.kind) {
    case 'words':
      return `strpos(${words}, ${parameter(` ${query.words.join(' ')}${query.prefix ? '' : ' '}`)}) > 0`;
    case 'wordPatterns':
      return `(${words}) ~ ${parameter(phrasePattern(query.words))}`;
    case 'pattern':
      return `${FACT.folded} like ${parameter(likePattern(query.pattern))}`;
    case 'equals': {
      const text = parameter(query.text);
      return query.prefix ? `starts_with(${FACT.folded}, ${text})` : `${FACT.folded} = ${text}`;
    }
  }
}
