/** What the names in a query stand for. */
import { MetamineError } from '../../model/errors.js';
import {
  aliasesOf,
  RESERVED_NAMES,
  standardName,
  SUGGESTED_FIELDS,
  typeOf,
} from '../../model/fields.js';
import type { FieldType, FieldTypes } from '../../model/fields.js';
import { nearest } from '../../text/nearest.js';
import { NUMBER_KEYS, TEXT_KEYS } from '../tree.js';
import type { CalendarUnit, Sort, Subject } from '../tree.js';

export interface Named {
  subject: Exclude<Subject, { kind: 'any' }>;
  type: FieldType;
}

/** Reaches a field that has the name of a record key, as in `fields.size`. */
const FIELD_MARK = /^fields\./i;

/** The field that a name could stand for as it is, before any alias. */
export const plainName = (name: string): string =>
  name.replace(FIELD_MARK, '').trim().normalize().toLowerCase();

/** The record's own times, which count as numbers. */
export const isTime = (subject: Subject): boolean =>
  subject.kind === 'key' && (subject.name === 'mtime' || subject.name === 'indexed');

/** Parts of `date`. They are not reserved: a field of such a name comes first. */
export const CALENDAR_UNITS = ['year', 'month'] as const;

export function lookUp(name: string, fields: FieldTypes): Named | undefined {
  const lower = name.toLowerCase();
  const key = [...TEXT_KEYS, ...NUMBER_KEYS].find((known) => known === lower);
  if (key) {
    const type = NUMBER_KEYS.some((known) => known === key) ? 'number' : 'text';
    return { subject: { kind: 'key', name: key }, type };
  }
  if (/.::./.test(name)) return { subject: { kind: 'raw', name: lower }, type: 'text' };
  const field = typeOf(name, fields) ? name : standardName(plainName(name), fields);
  const type = typeOf(field, fields);
  if (type) return { subject: { kind: 'field', name: field }, type };
  const unit = CALENDAR_UNITS.find((known) => lower === known || lower === `date.${known}`);
  if (!unit || !typeOf('date', fields)) return undefined;
  return { subject: { kind: 'field', name: 'date', unit }, type: 'text' };
}

export const unitOf = (subject: Subject): CalendarUnit | undefined =>
  subject.kind === 'field' ? subject.unit : undefined;

/** Names that other programs use, and whose nearest spelling here means something else. */
const MEANT = new Map([...SUGGESTED_FIELDS, ['modified', 'mtime']]);

export function unknownField(name: string, fields: FieldTypes): string {
  const names = Object.keys(fields);
  const guess =
    MEANT.get(name.toLowerCase()) ??
    nearest(name, [
      ...names,
      ...RESERVED_NAMES,
      ...CALENDAR_UNITS,
      'content',
      ...names.flatMap(aliasesOf),
    ]);
  const remedy =
    guess && guess !== name.toLowerCase()
      ? `did you mean "${guess}"?`
      : 'no indexed file has it, and the config does not declare it; for raw keys (miner::key), see: metamine show --raw FILE';
  return `unknown field "${name.slice(0, 80)}"; ${remedy}`;
}

/** The field, record key or raw key of this name. */
export function parseName(name: string, fields: FieldTypes): Named {
  const named = lookUp(name, fields);
  if (!named) throw new MetamineError('QUERY', unknownField(name, fields));
  return named;
}

const DIRECTION = /^[+-]|[: ](?:asc|desc)$/gi;

const sortKeysIn = (text: string): string[] => text.split(',').flatMap((key) => key.trim() || []);

export const sortNamesIn = (text: string): string[] =>
  sortKeysIn(text).map((key) => key.replace(DIRECTION, ''));

/** `size` or `size:asc`; `-size` or `size:desc`; or several of these with commas between. */
export function parseSort(text: string, fields: FieldTypes): Sort | undefined {
  return sortKeysIn(text).reduceRight<Sort | undefined>((next, key) => {
    const { subject, type } = parseName(key.replace(DIRECTION, ''), fields);
    const by = type === 'date' ? 'period' : type === 'number' ? 'number' : 'text';
    const sort: Sort = { subject, by, descending: /^-|[: ]desc$/i.test(key), next };
    // A raw key has no type, and 200 belongs before 1600.
    return subject.kind === 'raw' ? { ...sort, by: 'number', next: sort } : sort;
  }, undefined);
}
