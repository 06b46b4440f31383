import { parseDate } from '../text/dates.js';
import { MetamineError } from './errors.js';
import type { FieldDefinition } from './field-table.js';
import { COMMON_FIELDS, definitionOf, isLaterField, typeOf } from './fields.js';
import type { Fields, FieldTypes, FieldValue } from './fields.js';

function refuse(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
}

function textOf(value: unknown): string {
  if (typeof value === 'string') {
    // Binary formats pad their strings with NUL.
    return (value.includes('\0') ? value.replace(/\0+/g, ' ') : value).trim().toWellFormed();
  }
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : value.toISOString();
  if (value === null || value === undefined) return '';
  return refuse('holds a structure where a value belongs');
}

function textsOf(value: unknown): string[] {
  const items = Array.isArray(value) ? value : [value];
  // `flat` is slow, and few lists are nested.
  return (items.some(Array.isArray) ? items.flat(4) : items).map(textOf).filter(Boolean);
}

const firstTextOf = (value: unknown): string | undefined =>
  Array.isArray(value) ? textsOf(value)[0] : textOf(value) || undefined;

function toMulti(definition: FieldDefinition | undefined, value: unknown): string[] | undefined {
  // The items of a real list are never split.
  const separator = definition?.keepsCommas ? ';' : /[,;]/;
  const items = textsOf(typeof value === 'string' ? value.split(separator) : value);
  if (items.length === 0) return undefined;
  return items.length > 1 ? [...new Set(items)] : items;
}

function parseNumber(definition: FieldDefinition | undefined, text: string): number {
  const { total, unit, takesClockTime, takesFraction, takesSide } = definition ?? {};
  const dropped = total ?? unit;
  const typed = (dropped ? text.replace(dropped, '') : text).replace('−', '-');
  const fraction = takesFraction && /^(\d+(?:\.\d+)?) ?\/ ?(\d+(?:\.\d+)?)$/.exec(typed);
  if (fraction) return Number(fraction[1]) / Number(fraction[2]);
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(typed)) return Number(typed);
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(typed)) {
    refuse(`"${text}" is ambiguous; write it without grouping, and decimals with a point`);
  }
  if (/^[+-]?\d+,\d+$/.test(typed)) return Number(typed.replace(',', '.'));
  const grouped = /^([+-]?\d{1,3}([,.'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/.exec(typed);
  if (grouped?.[1]) return Number(`${grouped[1].replace(/[^\d-]/g, '')}.${grouped[3] ?? 0}`);
  const [, side, place] =
    (takesSide && /^(?:([a-z])[-. ]?(\d\d?)|([A-D]))$/i.exec(typed)?.filter(Boolean)) || [];
  if (side) return 100 * (parseInt(side, 36) - 9) + Number(place ?? 1);
  if (takesClockTime && /^\d+(:[0-5]\d){1,2}(\.\d+)?$/.test(typed)) {
    return typed.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
  }
  return NaN;
}

function toNumber(definition: FieldDefinition | undefined, value: unknown): number | undefined {
  const text = firstTextOf(value);
  if (text === undefined) return undefined;
  const number = typeof value === 'number' ? value : parseNumber(definition, text);
  if (!Number.isFinite(number)) refuse(`"${text.slice(0, 80)}" is not a number`);
  const [lowest, highest] = definition?.range ?? [];
  if (lowest !== undefined && highest !== undefined && (number < lowest || number > highest)) {
    const range = highest === Infinity ? `${lowest} or more` : `from ${lowest} to ${highest}`;
    refuse(`${number} is out of range: it must be ${range}`);
  }
  return number + 0;
}

/**
 * Gives a value the type of its field. Blank gives undefined; a value that does not fit throws.
 * A field that `types` does not list is text, or a list of texts.
 */
export function checkedValue(
  field: string,
  value: unknown,
  types: FieldTypes,
): FieldValue | undefined {
  switch (typeOf(field, types) ?? (Array.isArray(value) ? 'multi' : 'text')) {
    case 'text':
      return (Array.isArray(value) ? textsOf(value).join(', ') : textOf(value)) || undefined;
    case 'multi':
      return toMulti(definitionOf(field, types), value);
    case 'number':
      return toNumber(definitionOf(field, types), value);
    case 'date':
      return parseDate(firstTextOf(value) ?? '');
  }
}

/**
 * Like `checkedValue`, for a value that somebody has stored. It may be older than its field, so one
 * that does not fit a later field stays as it was written.
 */
export function toFieldValue(
  field: string,
  value: unknown,
  types: FieldTypes,
): FieldValue | undefined {
  const type = isLaterField(field) && definitionOf(field, types)?.type;
  if (!type) return checkedValue(field, value, types);
  const isTooMany = type !== 'multi' && Array.isArray(value) && value.length > 1;
  const fitting = isTooMany ? undefined : fittingValue(field, value, types);
  return fitting ?? checkedValue(field, value, {});
}

/** Like `checkedValue`, for embedded values: one that does not fit stays in `raw` only. */
export function fittingValue(
  field: string,
  value: unknown,
  types: FieldTypes,
): FieldValue | undefined {
  try {
    return checkedValue(field, value, types);
  } catch (error) {
    if (error instanceof MetamineError) return undefined;
    throw error;
  }
}

/** For each field, the native keys that can give it, best first. */
export type FieldMap = Readonly<Record<string, readonly string[]>>;

/** Takes each field from the first of its keys that holds a value of the field's type. */
export function pickFields(raw: Readonly<Record<string, unknown>>, map: FieldMap): Fields {
  const fields: Fields = {};
  for (const field in map) {
    for (const key of map[field] ?? []) {
      const value =
        raw[key] === undefined ? undefined : fittingValue(field, raw[key], COMMON_FIELDS);
      if (value === undefined) continue;
      fields[field] = value;
      break;
    }
  }
  return fields;
}
