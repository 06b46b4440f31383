import { extensionOf, nameOf } from '../../fs/paths.js';
import { isSpan, periodOf } from '../../query/evaluate/periods.js';
import { leavesOf, numberOf, rawNameOf } from '../../query/evaluate/subjects.js';
import type { Scalar } from '../../query/evaluate/subjects.js';
import { otherWordingsOf, withOtherWords } from '../../text/wordings.js';
import { fold, splitWords, wordsOf } from '../../text/words.js';
import type { StoredRecord } from '../entry.js';
import {
  cut,
  END,
  FOLDER_LENGTH,
  isStorable,
  KEY_LABELS,
  labelOf,
  numberCode,
  RAW_WORD_LENGTH,
  secondOf,
  VALUE_LENGTH,
  WORD_LENGTH,
} from './term-parts.js';

/** The first character of a term says what the rest is. `|` stands for END. */
export const Term = {
  /** Nothing: every record has it. */
  all: 'a',
  /** Nothing. */
  errors: 'e',
  /** The MIME type. */
  mime: 'm',
  /** The path up to its last slash. */
  folder: 'p',
  /** A field's name. */
  field: 'f',
  /** Nothing: the record has a field whose name no term can hold. */
  oddField: 'F',
  /** word|label */
  word: 'w',
  /** Nothing: one of the words is longer than its term. */
  longWord: 'L',
  /** The number of a list in word-lists.ts. It holds text, not ids, and no record has this term. */
  wordList: 'W',
  /** label|folded value|the value as written, unless that is the same or unlisted */
  value: 'v',
  /** label: one of the values cannot be read back from its term. */
  unlisted: 'l',
  /** label|code */
  number: 'n',
  /** label|code, of a text that spells a number. */
  numeral: 't',
  /** label|code of the start|the date as written */
  period: 'd',
  /** label|the date as written, for a decade or a span. */
  span: 's',
  /** The label of a raw key. */
  rawKey: 'k',
  /** A word of any raw value that is not also the value of a field. */
  rawWord: 'r',
} as const;

export const FIELD_NAME_LENGTH = 300;

/** Short ASCII words and small numbers in raw values are mostly codes that every file has. */
export function isRawWord(word: string): boolean {
  if (word.length > 4 || word.charCodeAt(0) > 127) return true;
  return word.length > 2 && word.charAt(0) > '9';
}

export const folderTerm = (folder: string): string =>
  Term.folder + cut(folder.toWellFormed(), FOLDER_LENGTH);

function wordTerms(text: string, folded: string, label: string): string {
  let terms = '';
  for (const word of withOtherWords(splitWords(folded), otherWordingsOf(text))) {
    terms += `\0${Term.word}${cut(word, WORD_LENGTH)}${END}${label}`;
    if (word.length > WORD_LENGTH) terms += `\0${Term.longWord}`;
  }
  return terms;
}

function valueTerms(text: string, folded: string, label: string): string {
  const term = `\0${Term.value}${label}${END}${cut(folded, VALUE_LENGTH)}${END}`;
  if (folded.length >= VALUE_LENGTH || !isStorable(text, VALUE_LENGTH)) {
    return `${term}\0${Term.unlisted}${label}`;
  }
  const written = text.normalize();
  return written === folded ? term : term + written;
}

const numberTerm = (number: number, label: string, kind: string = Term.number): string =>
  `\0${kind}${label}${END}${numberCode(number)}`;

function scalarTerms(scalar: Scalar, label: string): string {
  if (typeof scalar === 'number') return numberTerm(scalar, label);
  const period = periodOf(scalar);
  const number = numberOf(scalar);
  let terms = period ? numberTerm(period.start, label, Term.period) + END + scalar : '';
  if (period && isSpan(scalar)) terms += `\0${Term.span}${label}${END}${scalar}`;
  if (label === 'date') return terms || `\0${Term.unlisted}${label}`;
  if (number !== undefined) terms += numberTerm(number, label, Term.numeral);
  const folded = fold(scalar);
  return terms + valueTerms(scalar, folded, label) + wordTerms(scalar, folded, label);
}

const keyTerms = (text: string, label: string): string => valueTerms(text, fold(text), label);

const extensionTerms = (ext: string): string => ext && keyTerms(ext, KEY_LABELS.ext);

const mimeTerms = (mime: string): string =>
  `\0${Term.mime}${cut(mime, FIELD_NAME_LENGTH)}` +
  keyTerms(mime, KEY_LABELS.mime) +
  keyTerms(mime.split('/', 1).join(), KEY_LABELS.type);

const fieldTerm = (name: string): string =>
  `\0${isStorable(name, FIELD_NAME_LENGTH) ? Term.field + name : Term.oddField}`;

const rawKeyTerm = (miner: string, key: string): string =>
  `\0${Term.rawKey}${labelOf(rawNameOf(miner, key))}`;

function rawTerms(raw: StoredRecord['raw'], indexed: ReadonlySet<Scalar>): string {
  // ASCII is folded far more quickly, so it is kept apart from the rest.
  let [terms, ascii, other] = ['', '', ''];
  for (const miner in raw) {
    const keys = raw[miner] ?? {};
    for (const key in keys) {
      const value = keys[key];
      const isCode = typeof value === 'number' && Math.abs(value) < 10_000;
      const leaves = isCode ? [] : typeof value === 'string' ? [value] : leavesOf(value);
      if (isCode || leaves.length > 0) terms += rawKeyTerm(miner, key);
      for (const leaf of leaves) {
        if (typeof leaf !== 'string' || indexed.has(leaf)) continue;
        if (/[^ -~]/.test(leaf)) other += ` ${leaf}`;
        else ascii += ` ${leaf}`;
      }
    }
  }
  for (const words of [splitWords(ascii.toLowerCase()), wordsOf(other)]) {
    for (const word of words) {
      if (isRawWord(word)) terms += `\0${Term.rawWord}${cut(word, RAW_WORD_LENGTH)}`;
    }
  }
  return terms;
}

/**
 * The terms under which a record is found, joined by NUL; one may come twice. They depend on the
 * record alone, not on the config, as they are made again to remove it. Each is under 1,000 bytes.
 */
export function termsOf({
  path,
  size,
  mtime,
  indexed,
  mime,
  fields,
  raw,
  errors,
}: StoredRecord): string {
  const name = nameOf(path);
  let terms =
    `${Term.all}\0${folderTerm(path.slice(0, path.length - name.length))}` +
    wordTerms(name, fold(name), KEY_LABELS.name) +
    extensionTerms(extensionOf(name)) +
    mimeTerms(mime) +
    numberTerm(size, KEY_LABELS.size) +
    numberTerm(secondOf(mtime), KEY_LABELS.mtime) +
    numberTerm(secondOf(indexed), KEY_LABELS.indexed);
  if (errors.length > 0) terms += `\0${Term.errors}`;
  const withWords = new Set<Scalar>();
  for (const field in fields) {
    const value = fields[field] ?? [];
    const label = labelOf(field);
    const scalars = Array.isArray(value) ? value : [value];
    if (scalars.length > 0) terms += fieldTerm(field);
    for (const scalar of scalars) {
      terms += scalarTerms(scalar, label);
      if (field !== 'date') withWords.add(scalar);
    }
  }
  // `+` would leave hundreds of pieces for the collector to copy while the batch goes on.
  return [terms, rawTerms(raw, withWords)].join('');
}
