/** Numbers, dates and the values of fields, as people read them. */
import { FIELD_TABLE } from '../../model/field-table.js';
import type { FieldValue } from '../../model/fields.js';

const LABELS = new Map(Object.entries(FIELD_TABLE).map(([name, { label }]) => [name, label]));
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const SIZE_UNITS = ['bytes', 'KB', 'MB', 'GB', 'TB'];
const MOST_ITEMS = 20;
const MOST_CHARACTERS = 300;

export const labelOf = (field: string): string => LABELS.get(field) ?? field;

/** Common fields in the order of their table, then the others by name. */
export const inFieldOrder = (names: string[]): string[] => [
  ...[...LABELS.keys()].filter((name) => names.includes(name)),
  ...names.filter((name) => !LABELS.has(name)).sort(),
];

export const formatCount = (count: number): string => count.toLocaleString('en');

export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export const shortCount = (count: number): string =>
  count.toLocaleString('en', { notation: 'compact' });

/** In powers of 1,024, as queries count. */
export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), SIZE_UNITS.length - 1);
  const amount = bytes / 1024 ** power;
  return `${amount.toFixed(power > 0 && amount < 10 ? 1 : 0)} ${SIZE_UNITS[power]}`;
}

export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (part: number): string => String(part).padStart(2, '0');
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

export const monthName = (month: string): string | undefined => MONTHS[Number(month) - 1];

/** The day as the file has it, whatever the reader's time zone. A decade or a span stays as it is. */
export function formatDay(date: string): string {
  const [, year, month, day] = /^(\d{4})-(\d\d)(?:-(\d\d))?(?:T|$)/.exec(date) ?? [];
  const name = month && monthName(month);
  return name ? [day && Number(day), name, year].filter(Boolean).join(' ') : date;
}

export function formatDate(date: string): string {
  const [, time, offset] = /T(\d\d:\d\d(?::\d\d)?)[.\d]*(Z|[+-][\d:]+)?$/.exec(date) ?? [];
  const zone = offset ? ` ${offset.replace('Z', 'UTC')}` : '';
  return time ? `${formatDay(date)}, ${time}${zone}` : formatDay(date);
}

/** An instant, such as a modification time, in the reader's time zone. */
export const formatInstant = (instant: string): string =>
  new Date(instant).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

const NUMBER_FORMATS = new Map<string, (value: number) => string>([
  ['duration', formatDuration],
  ['aperture', (value) => `f/${value}`],
  ['focal_length', (value) => `${value} mm`],
  [
    'exposure',
    (value) => (value > 0 && value < 0.3 ? `1/${Math.round(1 / value)} s` : `${value} s`),
  ],
  ['rating', (value) => (value < 0 ? 'Rejected' : counted(value, 'star'))],
]);

export function formatValue(field: string, value: FieldValue): string {
  if (Array.isArray(value)) return value.join('; ');
  if (typeof value === 'string') return field === 'date' ? formatDate(value) : value;
  return NUMBER_FORMATS.get(field)?.(value) ?? String(Number(value.toFixed(6)));
}

/** The value itself, unless it is long. */
export function shortened(value: FieldValue): FieldValue {
  if (Array.isArray(value)) return value.length > MOST_ITEMS ? value.slice(0, MOST_ITEMS) : value;
  if (typeof value !== 'string' || value.length <= MOST_CHARACTERS) return value;
  return `${value.slice(0, MOST_CHARACTERS).replace(/\p{Cs}$/u, '')}…`;
}
