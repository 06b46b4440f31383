/** Dates as spreadsheets show them: in the order of a country, and with less precision. */
import { monthNamed } from '../text/dates.js';

export type DayOrder = 'day first' | 'month first';

const ISO = /^(\d{4})-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?$/;
const CLOCK =
  /(?:^|[T\s,]+)(\d\d?)[:.](\d\d)(?:[:.](\d\d)([.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(z|[+-]\d\d:\d\d)?$/i;
const DAY_MS = 86_400_000;
/** Spreadsheets count days from here. */
const SERIAL_ZERO = Date.UTC(1899, 11, 30);

/** The numbers of a day as they are written, with a month's name as its number. */
function numbersOf(day: string): { numbers: number[]; hasName: boolean } | undefined {
  if (!/^[\p{L}\d\s,./-]+$/u.test(day)) return undefined;
  const parts = day.toLowerCase().match(/\d+|[a-zà-ü]{3,}/g) ?? [];
  const numbers = parts
    // A weekday may come first.
    .filter((part, at) => at > 0 || parts.length < 4 || /\d/.test(part))
    .map((part) => (/\d/.test(part) ? Number(part) : monthNamed(part.replace('mrz', 'märz'))));
  const isDay = numbers.length > 1 && numbers.length < 4 && !numbers.some(Number.isNaN);
  return isDay ? { numbers, hasName: /[a-z]{3}/i.test(day) } : undefined;
}

function splitClock(cell: string): { day: string; clock?: RegExpExecArray } {
  const clock = CLOCK.exec(cell);
  return clock && (clock.index > 0 || cell.includes(':'))
    ? { day: cell.slice(0, clock.index), clock }
    : { day: cell };
}

function secondsOf([
  ,
  hour = '',
  minute = '',
  second = '0',
  fraction = '',
  half,
]: RegExpExecArray): number {
  const hours = half ? (+hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hour;
  return hours * 3600 + +minute * 60 + Number(second + fraction.replace(',', '.'));
}

/** Whether a clock shows `seconds` since midnight, cut or rounded to what it has. */
function showsTime(clock: RegExpExecArray, seconds: number): boolean {
  const [, , , second, fraction = ''] = clock;
  const shown = secondsOf(clock);
  const step = second === undefined ? 60 : 10 ** -Math.max(fraction.length - 1, 0);
  // A second save pads the seconds that the first one dropped.
  const isCut = seconds >= shown && seconds - shown < (shown % 60 === 0 ? 60 : step);
  return isCut || Math.abs(seconds - shown) <= step / 2;
}

/**
 * Whether `cell` is the ISO date `old`, respelled and perhaps without its offset, seconds or time.
 * Gives the order of day and month too, if the cell shows it.
 */
export function respellsDate(cell: string, old: string): { order?: DayOrder } | undefined {
  const [, y, m = '', d = '1', hour = 0, minute = 0, second = 0, fraction = '', zone] =
    ISO.exec(old) ?? [];
  if (!y) return undefined;
  const [year, month, day] = [+y, +m, +d];
  const seconds = +hour * 3600 + +minute * 60 + Number(`${second}${fraction}`);
  if (/^(?:\d{5}|\d+[.,]\d{5,})(?:[.,]\d+)?$/.test(cell)) {
    const serial = Number(cell.replace(',', '.'));
    const days = (Date.UTC(year, month - 1, day) - SERIAL_ZERO) / DAY_MS;
    return serial === days || Math.abs((serial - days) * 86_400 - seconds) < 60 ? {} : undefined;
  }
  const { day: dayText, clock } = splitClock(cell);
  if (clock && (!showsTime(clock, seconds) || (clock[6] && clock[6].toUpperCase() !== zone)))
    return undefined;
  const { numbers = [], hasName } = numbersOf(dayText) ?? {};
  const fits = (...orders: number[][]): boolean =>
    orders.some((order) =>
      [order, order.map((n) => (n === year ? year % 100 : n))].some(
        (one) => one.join() === numbers.join(),
      ),
    );
  const isMonth = old.length === 7;
  if (isMonth ? fits([month, year], [year, month]) : hasName && fits([day, month], [month, day]))
    return {};
  const [dayFirst, monthFirst] = [fits([day, month, year]), fits([month, day, year])];
  if (dayFirst === monthFirst || hasName)
    return dayFirst || monthFirst || fits([year, month, day]) ? {} : undefined;
  return { order: dayFirst ? 'day first' : 'month first' };
}

/** Whether a spreadsheet took a text such as `3/4`, `2.8`, `March 5` or `12:30` for a date, and made `cell` of it. */
export function tookForDate(cell: string, old: string): boolean {
  const [was, now] = [splitClock(old.replace(/^(\d\d?)(?= ?[ap]m$)/i, '$1:00')), splitClock(cell)];
  if (was.clock && now.clock && !was.day && !now.day) {
    return showsTime(now.clock, secondsOf(was.clock));
  }
  const [before, after] = [numbersOf(was.day), numbersOf(now.day)];
  if (!before || !after || was.clock || now.clock) return false;
  const hasYear = after.numbers.length === 3 && /^\d{4}|\d\d$/.test(now.day);
  if (ISO.test(old) || !(hasYear || after.hasName)) return false;
  const left = after.numbers.map((number) => number % 100);
  return before.numbers.every((number) => {
    const at = left.indexOf(number % 100);
    const isYearKept =
      number < 100 || after.numbers.every((other) => other < 100 || other === number);
    return at >= 0 && isYearKept && left.splice(at, 1).length > 0;
  });
}

/** Spells `03/04/2020` with its year first. Any other text stays. */
export function withYearFirst(cell: string, order: DayOrder): string {
  const spelled = order === 'day first' ? '$4-$3-$1' : '$4-$1-$3';
  return cell.replace(/^(\d\d?)([/-])(\d\d?)\2(\d{4})(?!\d)/, spelled);
}
