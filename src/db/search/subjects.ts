/** Where the terms of a subject lie, if it has any. */
import { FIRST_FIELDS, typeOf } from '../../model/fields.js';
import type { RecordKey, Subject } from '../../query/tree.js';
import { END, KEY_LABELS, labelOf } from '../terms/term-parts.js';
import { Term } from '../terms/terms.js';

export function indexLabelOf(subject: Subject): string | undefined {
  if (subject.kind === 'field') return labelOf(subject.name);
  const labels: Partial<Record<RecordKey, string>> = KEY_LABELS;
  return subject.kind === 'key' ? labels[subject.name] : undefined;
}

const prefixOf = (kind: string, subject: Subject): string =>
  `${kind}${indexLabelOf(subject)}${END}`;

export const isKey = (subject: Subject, ...names: RecordKey[]): boolean =>
  subject.kind === 'key' && names.includes(subject.name);

/** `date` has only period terms. */
export const isWorded = (subject: Subject): boolean =>
  subject.kind === 'field' && subject.name !== 'date';

export function valuePrefix(subject: Subject): string | undefined {
  const hasValues = isWorded(subject) || isKey(subject, 'ext', 'mime', 'type');
  return hasValues ? prefixOf(Term.value, subject) : undefined;
}

/** That of true numbers comes first. */
export function numberPrefixes(subject: Subject): string[] {
  const isCommon = subject.kind === 'field' && typeOf(subject.name, FIRST_FIELDS) === 'number';
  if (isCommon || isKey(subject, 'size', 'mtime', 'indexed'))
    return [prefixOf(Term.number, subject)];
  return isWorded(subject)
    ? [Term.number, Term.numeral].map((kind) => prefixOf(kind, subject))
    : [];
}

export const spanPrefix = (subject: Subject): string => prefixOf(Term.span, subject);

export function periodPrefix(subject: Subject): string | undefined {
  return subject.kind === 'field' ? prefixOf(Term.period, subject) : undefined;
}
