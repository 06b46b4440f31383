import type { CalendarUnit } from '../tree.js';

/** The time that a date covers, in milliseconds on a clock with no zone. `end` is not part of it. */
export interface Period {
  start: number;
  end: number;
}

const ISO_DATE =
  /^(\d{4})(?:-(0[1-9]|1[0-2])(?:-(0[1-9]|[12]\d|3[01])(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(?:Z|[+-]\d\d:\d\d)?)?)?)?$/;

/** Date.UTC reads the years 0 to 99 as 1900 to 1999, and the calendar repeats after 400 years. */
const FOUR_CENTURIES = 146_097 * 86_400_000;

function clockTime([year = 0, month = 1, day = 1, ...time]: number[]): number {
  return Date.UTC(year + 400, month - 1, day, ...time) - FOUR_CENTURIES;
}

function isoPeriod(text: string): Period | undefined {
  const match: (string | undefined)[] | null = ISO_DATE.exec(text);
  if (!match) return undefined;
  const parts = match.slice(1, 7).filter(Boolean).map(Number);
  if (match[7]) parts.push(Number(match[7].padEnd(3, '0').slice(0, 3)));
  const start = clockTime(parts);
  parts.push((parts.pop() ?? 0) + 1);
  return { start, end: clockTime(parts) };
}

const DECADE = /^(\d{3})0s$/;
const SPAN = /^(\d{4})-(\d{4})$|^([\d-]{4,10})\/([\d-]{4,10})$/;

function spanPeriod(text: string): Period | undefined {
  const decade = DECADE.exec(text)?.[1];
  const ends = decade ? [`${decade}0`, `${decade}9`] : SPAN.exec(text)?.slice(1).filter(Boolean);
  const [first, last] = ends?.map(isoPeriod) ?? [];
  return first && last && first.start < last.end
    ? { start: first.start, end: last.end }
    : undefined;
}

/**
 * The period of a date as it is written: `2019` is a year long, and `1950s` and `1914-1918` are
 * longer. An offset is ignored, and so is the `c.` of an approximate date.
 */
export function periodOf(text: string): Period | undefined {
  const date = text.startsWith('c. ') ? text.slice(3) : text;
  return isoPeriod(date) ?? spanPeriod(date);
}

/** Whether a text that has a period is a decade or a span. No other period lasts over a year. */
export const isSpan = (text: string): boolean => /s$|\/|\d{4}-\d{4}$/.test(text);

/** The first group is the year or month that holds all of a date. PostgreSQL reads these too. */
export const CALENDAR_PATTERNS: Record<CalendarUnit, RegExp> = {
  year: /^(?:c\. )?([0-9]{4})(?:-[0-9]{2}){0,2}(?:[T ].*|[/]\1.*)?$/,
  month: /^(?:c\. )?([0-9]{4}-[0-9]{2})(?:-[0-9]{2})?(?:[T ].*|[/]\1.*)?$/,
};

/** `2019` or `2019-06`. A date of several years counts as itself, and one of several months has no month. */
export function calendarValueOf(date: string, unit: CalendarUnit): string | undefined {
  return CALENDAR_PATTERNS[unit].exec(date)?.[1] ?? (unit === 'year' ? date : undefined);
}
