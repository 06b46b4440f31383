/** The look-ups for words and whole values. */
import { matchesText, requiredWordsOf } from '../../query/evaluate/matches.js';
import type { TextQuery } from '../../query/evaluate/matches.js';
import { fits, hasWildcard, literalStartOf } from '../../query/evaluate/patterns.js';
import { wordingsOf } from '../../query/evaluate/subjects.js';
import type { Subject } from '../../query/tree.js';
import { fold } from '../../text/words.js';
import {
  cut,
  END,
  FOLDER_LENGTH,
  KEY_LABELS,
  RAW_WORD_LENGTH,
  VALUE_LENGTH,
  WORD_LENGTH,
} from '../terms/term-parts.js';
import { isRawWord, Term } from '../terms/terms.js';
import { hint, UNKNOWN } from './steps.js';
import type { Judge, Step } from './steps.js';
import { indexLabelOf, isKey, isWorded, valuePrefix } from './subjects.js';

/** Without a label, the word may be in any field or in the file name. */
function fieldWord(word: string, isPrefix: boolean, label?: string): Step {
  const start = Term.word + cut(word, WORD_LENGTH) + (isPrefix ? '' : END);
  const judge = label === undefined ? undefined : (rest: string) => rest.endsWith(END + label);
  const step: Step =
    isPrefix || label === undefined
      ? { kind: 'scan', range: { prefix: start }, judge }
      : { kind: 'term', term: start + label };
  return word.length < WORD_LENGTH ? step : hint(step);
}

/** A shorter start leaves so many terms that the word lists are quicker. */
const USEFUL_START = 3;

function fieldPattern(pattern: string, label?: string): Step {
  const start = literalStartOf(pattern);
  const judge: Judge = (entry) => {
    const word = entry.slice(0, entry.indexOf(END));
    if (label !== undefined && entry.slice(word.length + 1) !== label) return false;
    return word.length < WORD_LENGTH ? fits(pattern, word) : 'maybe';
  };
  const pieces = `${pattern}${END}`.split(/[*?]/);
  const needle = pieces.reduce((best, piece) => (piece.length > best.length ? piece : best));
  if (start.length >= USEFUL_START || (start && needle.length <= start.length + 1)) {
    const kept = cut(start, WORD_LENGTH);
    return {
      kind: 'scan',
      range: { prefix: Term.word + kept },
      judge: (rest) => judge(kept + rest),
    };
  }
  // The needle may lie in the end of a long word, which its term leaves out.
  const long = hint({ kind: 'term', term: Term.longWord });
  return { kind: 'or', parts: [{ kind: 'search', needle, judge }, long] };
}

/** `word` may hold wildcards, here and below. */
function fieldStep(word: string, label?: string): Step {
  const start = literalStartOf(word);
  const isPlain = word === start || word === `${start}*`;
  return isPlain ? fieldWord(start, word !== start, label) : fieldPattern(word, label);
}

function rawWord(word: string): Step {
  const start = literalStartOf(word);
  if (!isRawWord(start)) return UNKNOWN;
  const term = Term.rawWord + cut(start, RAW_WORD_LENGTH);
  const own: Step =
    word === start ? { kind: 'term', term } : { kind: 'scan', range: { prefix: term } };
  return hint({ kind: 'or', parts: [own, fieldStep(word)] });
}

function pathWord(subject: Subject, word: string): Step {
  const holds = (words: string[]): boolean => words.some((own) => fits(word, own));
  const judge = (folder: string): boolean =>
    folder.length >= FOLDER_LENGTH ||
    (!hasWildcard(word) && fold(folder).includes(word)) ||
    ((hasWildcard(word) || /[^ -~]/.test(folder)) && wordingsOf(folder, subject).some(holds));
  const folders: Step = { kind: 'scan', range: { prefix: Term.folder }, judge };
  return hint({ kind: 'or', parts: [fieldStep(word, KEY_LABELS.name), folders] });
}

function planWord(subject: Subject, word: string): Step {
  if (subject.kind === 'raw') return rawWord(word);
  if (isKey(subject, 'path')) return pathWord(subject, word);
  const hasWords = subject.kind === 'any' || isWorded(subject) || isKey(subject, 'name');
  return hasWords ? fieldStep(word, indexLabelOf(subject)) : UNKNOWN;
}

function planWords(query: TextQuery): Step {
  const words = requiredWordsOf(query);
  const parts = words.map((word) => planWord(query.subject, word));
  if (parts.every((part) => part === UNKNOWN)) return UNKNOWN;
  const step: Step = { kind: 'and', parts };
  return 'words' in query && query.words.length === 1 ? step : hint(step);
}

function valuePattern(values: string, pattern: string): Step {
  const start = cut(literalStartOf(pattern), VALUE_LENGTH);
  const judge: Judge = (rest) => {
    const value = start + rest.slice(0, rest.indexOf(END));
    return value.length < VALUE_LENGTH ? fits(pattern, value) : 'maybe';
  };
  return { kind: 'scan', range: { prefix: values + start }, judge };
}

export function planText(query: TextQuery): Step {
  const { subject } = query;
  const values = valuePrefix(subject);
  if (query.kind === 'equals' && values) {
    const start = values + cut(query.text, VALUE_LENGTH) + (query.prefix ? '' : END);
    const step: Step = { kind: 'scan', range: { prefix: start } };
    if (query.text.length < VALUE_LENGTH) return step;
    // Long values often start alike, as URLs do, and differ in their later words.
    return { kind: 'and', parts: [planWords(query), hint(step)] };
  }
  if (isKey(subject, 'mime')) {
    return {
      kind: 'scan',
      range: { prefix: Term.mime },
      judge: (mime) => matchesText(query, mime),
    };
  }
  const byWords = planWords(query);
  const isByValue = query.kind === 'pattern' && values && byWords === UNKNOWN;
  return isByValue ? valuePattern(values, query.pattern) : byWords;
}
