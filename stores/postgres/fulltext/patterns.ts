/** Words as conditions on `metamine.text_sections`. They reach SQL only as parameters. */
import { literalStartOf } from '../../../src/query/evaluate/patterns.js';
import type { Conditions } from '../conditions.js';
import { LONGEST_WORD, OVERFLOW, shortened } from '../terms.js';
import { spaced } from './sections.js';

type Column = 'own' | 'other';

/** A few words of a long phrase find few enough candidates. */
const MOST_OPERANDS = 16;

const lexemeOf = (word: string): string => `'${shortened(word).replace(/['\\]/g, '$&$&')}'`;

/** What a column must hold, where no more than the end of the last word is open. */
function needleOf(words: readonly string[]): string | undefined {
  const needle = spaced(words).replace(/(?<! )\* $/, '');
  return /[*?]/.test(needle) ? undefined : needle;
}

function regexOf(words: readonly string[]): string {
  const escaped = (word: string): string => word.replace(/[\\^$.|+()[\]{}]/g, '\\$&');
  return words
    .map((word) =>
      word === '*'
        ? '(?: [^ ]+ )*'
        : ` ${escaped(word).replaceAll('*', '[^ ]*').replaceAll('?', '[^ ]')} `,
    )
    .join('');
}

/** Whether a column has the words in a row. */
export function holds(conditions: Conditions, column: Column, words: readonly string[]): string {
  const has = (text: string): string =>
    `strpos(${column}, ${conditions.parameter(text, 'text')}) > 0`;
  const needle = needleOf(words);
  if (needle !== undefined) return has(needle);
  // Looking for letters is many times quicker than trying a regular expression.
  const pieces = words.flatMap((word) => spaced([word]).split(/[*?]/));
  const longest = pieces.reduce((a, b) => (b.length > a.length ? b : a));
  return `(${has(longest)} and ${column} ~ ${conditions.parameter(regexOf(words), 'text')})`;
}

export const holdsAnywhere = (conditions: Conditions, words: readonly string[]): string =>
  `(${holds(conditions, 'own', words)} or ${holds(conditions, 'other', words)})`;

/** Asks the index, which finds a word only by its start. */
export function mayHold(conditions: Conditions, words: readonly string[]): string {
  const operands = [...new Set(words)].flatMap((word) => {
    const start = literalStartOf(word);
    return start ? lexemeOf(start) + (start === word ? '' : ':*') : [];
  });
  if (operands.length === 0) return 'true';
  const query = `(${operands.slice(-MOST_OPERANDS).join('&')}) | ${OVERFLOW}`;
  return `terms @@ ${conditions.parameter(query, 'tsquery')}`;
}

/** For one word or the start of one, the index's answer is enough. */
export function holdsWord(conditions: Conditions, word: string): string {
  const isTerm = word.length < LONGEST_WORD && needleOf([word]) !== undefined;
  const exact = holdsAnywhere(conditions, [word]);
  return `${mayHold(conditions, [word])} and ${isTerm ? `(not overflows or ${exact})` : exact}`;
}

/** How often a section that matches has the words. A match that only another wording has counts once. */
export function countOf(conditions: Conditions, words: readonly string[]): string {
  const needle = needleOf(words);
  if (needle === undefined) {
    const regex = conditions.parameter(regexOf(words), 'text');
    return `greatest(1, (select count(*)::integer from regexp_matches(own, ${regex}, 'g')))`;
  }
  const text = conditions.parameter(needle, 'text');
  return `greatest(1, (octet_length(own) - octet_length(replace(own, ${text}, ''))) / octet_length(${text}))`;
}
