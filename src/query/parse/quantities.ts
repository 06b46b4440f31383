/** Numbers, sizes, times and places as people type them. Each throws the reason if it cannot read one. */
import { MetamineError } from '../../model/errors.js';
import { parseDate } from '../../text/dates.js';
import { periodOf } from '../evaluate/periods.js';
import type { Period } from '../evaluate/periods.js';
import type { Query } from '../tree.js';

type Units = Readonly<Record<string, number>>;

const DAY = 86_400;
const SECONDS: Units = { s: 1, min: 60, h: 3600, d: DAY, w: 7 * DAY, mo: 30 * DAY, y: 365 * DAY };
const METRES: Units = { '': 1000, m: 1, km: 1000, mi: 1609.344 };
const BYTES: Units = Object.fromEntries(
  ['', 'k', 'm', 'g', 't'].flatMap((letter, power) =>
    ['', 'b', 'ib'].map((ending) => [letter + ending, 1024 ** power]),
  ),
);

function reject(text: string, wanted: string): never {
  throw new MetamineError('BAD_INPUT', `"${text.slice(0, 80)}" is not ${wanted}`);
}

function measure(text: string, units: Units, wanted: string): number {
  const [, digits, unit = ''] =
    /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  const amount = Number(digits) * (Object.hasOwn(units, unit) ? (units[unit] ?? NaN) : NaN);
  return Number.isFinite(amount) ? amount + 0 : reject(text, wanted);
}

export const parseNumber = (text: string): number => measure(text, { '': 1 }, 'a number');

const FRACTION = /^([+-]?\d+(?:\.\d+)?)\/(\d+(?:\.\d+)?)$/;

/** The number that `1/250` stands for. Undefined if the text is no fraction. */
export function parseFraction(text: string): number | undefined {
  const [, above, below] = FRACTION.exec(text) ?? [];
  if (!above) return undefined;
  const number = Number(above) / Number(below);
  return Number.isFinite(number) ? number + 0 : reject(text, 'a number');
}

export const parseSize = (text: string): number => measure(text, BYTES, 'a size such as 10MB');

export function parseDuration(text: string): number {
  if (/^\d+(:[0-5]\d){1,2}$/.test(text)) {
    return text.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
  }
  return measure(text, { ...SECONDS, '': 1, sec: 1, m: 60 }, 'a duration such as 90, 5min or 1:30');
}

const offsetAt = (instant: number): number => -new Date(instant).getTimezoneOffset() * 60_000;
const toClock = (instant: number): number => instant + offsetAt(instant);
const toInstant = (clock: number): number => clock - offsetAt(clock - offsetAt(clock));

export const isRelative = (text: string): boolean => /^[+-][\d.]+[a-z]+$/i.test(text);

function writtenPeriod(text: string, now: number): Period & { offset?: number } {
  const daysAgo = ['today', 'yesterday'].indexOf(text.toLowerCase());
  const iso =
    daysAgo < 0
      ? parseDate(text)
      : new Date(toClock(now) - daysAgo * DAY * 1000).toISOString().slice(0, 10);
  const period = periodOf(iso ?? '') ?? reject(text, 'a date');
  const zone = /T.*(Z|[+-]\d\d:\d\d)$/.exec(iso ?? '')?.[1];
  return { ...period, offset: zone ? -Date.parse(`1970-01-01T00:00${zone}`) : undefined };
}

/** A period on the clock of date fields, or between instants. `-7d` is a period of no length. */
export function parseTime(text: string, now: number, scale: 'clock' | 'instant'): Period {
  if (isRelative(text)) {
    const wanted = `a time such as -7d; the units are ${Object.keys(SECONDS).join(', ')}`;
    const instant = Math.round(now + 1000 * measure(text, SECONDS, wanted));
    if (Math.abs(instant) > 8e15) reject(text, 'a time that a date can hold');
    const start = scale === 'clock' ? toClock(instant) : instant;
    return { start, end: start };
  }
  const { start, end, offset } = writtenPeriod(text, now);
  if (scale === 'clock') return { start, end };
  if (offset === undefined) return { start: toInstant(start), end: toInstant(end) };
  return { start: start - offset, end: end - offset };
}

export function parseNear(text: string): Query {
  const wanted = 'a place such as 48.85,2.35,5km (latitude, longitude, radius)';
  const [north = '', east = '', radius = '1km', extra] = text.split(/\s*,\s*/);
  if (extra !== undefined || !north || !east) reject(text, wanted);
  const [latitude, longitude] = [parseNumber(north), parseNumber(east)];
  const metres = measure(radius, METRES, 'a distance in m, km or mi');
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180 || metres < 0) reject(text, wanted);
  return { kind: 'near', latitude, longitude, metres };
}
