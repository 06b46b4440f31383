/** The look-ups for words and whole values. */
import { matchesText } from '../../query/evaluate/matches.js';
import type { TextQuery } from '../../query/evaluate/matches.js';
import type { Subject } from '../../query/tree.js';
import { fold, splitWords } from '../../text/words.js';
import {
  cut,
  END,
  FOLDER_LENGTH,
  KEY_LABELS,
  VALUE_LENGTH,
  WORD_LENGTH,
} from '../terms/term-parts.js';
import { isRawWord, Term } from '../terms/terms.js';
import { hint, UNKNOWN } from './steps.js';
import type { Step } from './steps.js';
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

function rawWord(word: string, isPrefix: boolean): Step {
  if (!isRawWord(word)) return UNKNOWN;
  const term = Term.rawWord + cut(word, WORD_LENGTH);
  const own: Step = isPrefix ? { kind: 'scan', range: { prefix: term } } : { kind: 'term', term };
  return hint({ kind: 'or', parts: [own, fieldWord(word, isPrefix)] });
}

function pathWord(word: string, isPrefix: boolean): Step {
  const judge = (folder: string): boolean =>
    folder.length >= FOLDER_LENGTH || fold(folder).includes(word);
  const folders: Step = { kind: 'scan', range: { prefix: Term.folder }, judge };
  return hint({ kind: 'or', parts: [fieldWord(word, isPrefix, KEY_LABELS.name), folders] });
}

function planWord(subject: Subject, word: string, isPrefix: boolean): Step {
  if (subject.kind === 'raw') return rawWord(word, isPrefix);
  if (isKey(subject, 'path')) return pathWord(word, isPrefix);
  const hasWords = subject.kind === 'any' || isWorded(subject) || isKey(subject, 'name');
  return hasWords ? fieldWord(word, isPrefix, indexLabelOf(subject)) : UNKNOWN;
}

export function planText(query: TextQuery): Step {
  const { subject, prefix } = query;
  const values = valuePrefix(subject);
  if (query.kind === 'equals' && values) {
    const start = values + cut(query.text, VALUE_LENGTH) + (prefix ? '' : END);
    const step: Step = { kind: 'scan', range: { prefix: start } };
    if (query.text.length < VALUE_LENGTH) return step;
    // Long values often start alike, as URLs do, and differ in their later words.
    return { kind: 'and', parts: [planWords(query, splitWords(query.text)), hint(step)] };
  }
  if (isKey(subject, 'mime')) {
    return {
      kind: 'scan',
      range: { prefix: Term.mime },
      judge: (mime) => matchesText(query, mime),
    };
  }
  return planWords(query, query.kind === 'words' ? query.words : splitWords(query.text));
}

function planWords({ kind, subject, prefix }: TextQuery, words: readonly string[]): Step {
  const parts = words.map((word, at) => planWord(subject, word, prefix && at === words.length - 1));
  if (parts.every((part) => part === UNKNOWN)) return UNKNOWN;
  const step: Step = { kind: 'and', parts };
  return kind === 'words' && words.length === 1 ? step : hint(step);
}
