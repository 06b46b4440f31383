/** What a record holds for each subject of a query. */
import { extensionOf, nameOf } from '../../fs/paths.js';
import type { FileRecord, RawValue } from '../../model/record.js';
import { otherWordingsOf } from '../../text/wordings.js';
import { wordsOf } from '../../text/words.js';
import type { RecordKey, Subject } from '../tree.js';
import { calendarValueOf, periodOf } from './periods.js';
import type { Period } from './periods.js';

export type Scalar = string | number;

const KEYS: Record<RecordKey, (record: FileRecord) => Scalar[]> = {
  path: ({ path }) => [path],
  name: ({ path }) => [nameOf(path)],
  ext: ({ path }) => [extensionOf(nameOf(path))].filter(Boolean),
  mime: ({ mime }) => [mime],
  type: ({ mime }) => mime.split('/', 1),
  host: ({ host }) => [host],
  errors: ({ errors }) => errors.map(({ miner, message }) => `${miner}: ${message}`),
  id: ({ id }) => [id],
  size: ({ size }) => [size],
  mtime: ({ mtime }) => [Date.parse(mtime)],
  indexed: ({ indexed }) => [Date.parse(indexed)],
};

/** Adds the leaves of a raw value to `leaves`. Booleans and whole numbers count as their text. */
export function leavesOf(value: RawValue | undefined, leaves: Scalar[] = []): Scalar[] {
  if (typeof value === 'string') leaves.push(value);
  else if (typeof value === 'boolean') leaves.push(String(value));
  else if (typeof value === 'number') {
    if (Number.isFinite(value)) leaves.push(Number.isSafeInteger(value) ? String(value) : value);
  } else if (value) for (const item of Object.values(value)) leavesOf(item, leaves);
  return leaves;
}

export const rawNameOf = (miner: string, key: string): string => `${miner}::${key}`.toLowerCase();

/** Every value of a subject: the items of a list one by one, and nothing if it is absent. */
export function scalarsOf(record: FileRecord, subject: Subject): Scalar[] {
  const { fields, raw } = record;
  switch (subject.kind) {
    case 'key':
      return KEYS[subject.name](record);
    case 'field': {
      const { name, unit } = subject;
      const scalars = Object.hasOwn(fields, name) ? [fields[name] ?? []].flat() : [];
      return unit ? scalars.flatMap((date) => calendarValueOf(String(date), unit) ?? []) : scalars;
    }
    case 'any': {
      // This runs for each record that is checked, and `flatMap` is slow.
      const scalars: Scalar[] = [];
      for (const name of Object.keys(fields)) {
        const value = name === 'date' ? [] : (fields[name] ?? []);
        if (typeof value === 'object') for (const item of value) scalars.push(item);
        else scalars.push(value);
      }
      scalars.push(nameOf(record.path));
      return scalars;
    }
    case 'raw': {
      const leaves: Scalar[] = [];
      for (const [miner, keys] of Object.entries(raw)) {
        for (const key in keys) {
          if (rawNameOf(miner, key) === subject.name) leavesOf(keys[key], leaves);
        }
      }
      return leaves;
    }
  }
}

/** A number, or the one that a text spells in plain decimals: `-1.50` does, `007` does not. */
export function numberOf(scalar: Scalar): number | undefined {
  if (typeof scalar === 'number') return scalar + 0;
  return /^-?(?:0|[1-9]\d{0,15})(?:\.\d{1,20})?$/.test(scalar) ? Number(scalar) + 0 : undefined;
}

/** The scalars that are strings, not yet folded. */
export function textsOf(record: FileRecord, subject: Subject): string[] {
  return scalarsOf(record, subject).filter((scalar) => typeof scalar === 'string');
}

/** XMP and ExifTool write many numbers so. PostgreSQL reads this too. */
export const FRACTION = /^-?[0-9]{1,15}[/][1-9][0-9]{0,14}$/;

function fractionOf(scalar: Scalar): number | undefined {
  if (typeof scalar !== 'string' || !FRACTION.test(scalar)) return undefined;
  const [above, below] = scalar.split('/');
  return Number(above) / Number(below) + 0;
}

export function numbersOf(record: FileRecord, subject: Subject): number[] {
  return scalarsOf(record, subject).flatMap(
    (scalar) => numberOf(scalar) ?? (subject.kind === 'raw' ? fractionOf(scalar) : undefined) ?? [],
  );
}

/** Whether the subject's texts are also found by their `otherWordingsOf`. */
export function hasOtherWordings(subject: Subject): boolean {
  if (subject.kind === 'key') return subject.name === 'name' || subject.name === 'path';
  return subject.kind === 'any' || (subject.kind === 'field' && subject.name !== 'date');
}

/** Each list of words that a text of the subject is found by. */
export function wordingsOf(text: string, subject: Subject): string[][] {
  return [wordsOf(text), ...(hasOtherWordings(subject) ? otherWordingsOf(text) : [])];
}

export function periodsOf(record: FileRecord, subject: Subject): Period[] {
  return textsOf(record, subject).flatMap((text) => periodOf(text) ?? []);
}

/** What `values` counts for a record: each scalar once, as written but with accents composed. */
export function valuesOf(record: FileRecord, subject: Subject): Scalar[] {
  const composed = (scalar: Scalar): Scalar =>
    typeof scalar === 'string' ? scalar.toWellFormed().normalize() : scalar;
  return [...new Set(scalarsOf(record, subject).map(composed))];
}
