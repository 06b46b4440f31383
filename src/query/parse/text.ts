/** Conditions on text: words, whole values and patterns. */
import { fold, wordsOf } from '../../text/words.js';
import { hasWildcard, splitPatterns } from '../evaluate/patterns.js';
import { joined } from '../tree.js';
import type { Query, Subject } from '../tree.js';
import type { Reading } from './tokens.js';

const NAME: Subject = { kind: 'key', name: 'name' };

function literalMatch(subject: Subject, { operator, value, prefix }: Reading): Query {
  const words = operator === ':' ? wordsOf(value) : [];
  if (words.length > 0) return { kind: 'words', subject, words, prefix };
  if (prefix && !value) return { kind: 'has', subject };
  return { kind: 'equals', subject, text: fold(value), prefix };
}

function phraseMatch(subject: Subject, patterns: string[]): Query {
  const words = patterns.slice(
    patterns.findIndex((word) => word !== '*'),
    patterns.findLastIndex((word) => word !== '*') + 1,
  );
  if (words.length === 0) return { kind: 'has', subject };
  if (words.some(hasWildcard)) return { kind: 'wordPatterns', subject, words };
  return { kind: 'words', subject, words, prefix: false };
}

/** Where `IMG*.jpg` is also taken as a shell would take it. A bare `s*t` must not find `sea.txt`. */
function globSubjectOf(subject: Subject, pattern: string, words: string[]): Subject | undefined {
  if (subject.kind === 'key') return subject;
  const spansWords = words.length > 1 || /[^*]\*[^*].*\*$/.test(pattern);
  return subject.kind === 'any' && spansWords ? NAME : undefined;
}

export function textMatch(subject: Subject, reading: Reading): Query {
  const { operator, value, prefix, isPattern } = reading;
  if (!isPattern) return literalMatch(subject, reading);
  const pattern = fold(prefix ? `${value}*` : value);
  if (operator !== ':') return { kind: 'pattern', subject, pattern };
  const words = splitPatterns(pattern);
  const parts = [phraseMatch(subject, words)];
  const whole = globSubjectOf(subject, pattern, words);
  if (whole) parts.push({ kind: 'pattern', subject: whole, pattern });
  // In `M*A*S*H` and `why?` the signs may be just punctuation.
  const mayBePunctuation = /[^*]\*+[^*]|\?/.test(value) && !/(?:^|[\d?*_.-])\?/.test(value);
  if (mayBePunctuation) parts.push(literalMatch(subject, reading));
  return joined('or', parts);
}

/** An ISBN is typed and stored with or without its hyphens. */
export function isbnMatch(subject: Subject, { value }: Reading): Query | undefined {
  const digits = value.toLowerCase().replace(/[- ]/g, '');
  if (!/^(?:\d{3})?\d{9}[\dx]$/.test(digits)) return undefined;
  return { kind: 'pattern', subject, pattern: Array.from(digits).join('*') };
}
