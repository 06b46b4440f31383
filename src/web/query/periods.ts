/** The timeline's bars, and the term of the query that it owns. A period is `2019` or `2019-06`. */
import type { ValueCount } from '../../query/source.js';
import { queryFrom, termsOf } from './terms.js';

export type Range = [first: string, last: string];

export interface Bar {
  period: string;
  count: number;
  /** Whether years without files are left out before it. */
  followsGap?: boolean;
}

const RANGE = /^(?:date|year)[:=](\d{4}(?:-\d\d)?)(?:\.\.(\d{4}(?:-\d\d)?))?$/;
const LONGEST_GAP_YEARS = 3;

/** The query's range of dates, and the rest of it. */
export function splitRange(q: string): { range?: Range; rest: string } {
  const terms = termsOf(q);
  const own = terms.findLast(({ condition, isExcluded }) => !isExcluded && RANGE.test(condition));
  const [, first, last] = RANGE.exec(own?.condition ?? '') ?? [];
  if (!first) return { rest: q };
  return { range: [first, last ?? first], rest: queryFrom(terms.filter((term) => term !== own)) };
}

/** The ends may come in any order. */
export function withRange(q: string, ends?: Range): string {
  const { rest } = splitRange(q);
  if (!ends) return rest;
  const condition = `date:${[...new Set(ends)].sort().join('..')}`;
  return queryFrom([...termsOf(rest), { condition, isExcluded: false }]);
}

/** The year that holds all of the range, if one does. */
export const yearOf = ([first, last]: Range): string | undefined =>
  first.slice(0, 4) === last.slice(0, 4) ? first.slice(0, 4) : undefined;

export const isWithin = (period: string, [first, last]: Range): boolean =>
  period >= first.slice(0, period.length) && period.slice(0, last.length) <= last;

/** Decades and spans, such as `1860s`, have no bar. */
export function yearBars(years: ValueCount[]): Bar[] {
  const dated = years
    .filter(({ value }) => /^\d{1,4}$/.test(String(value)))
    .map(({ value, count }) => ({ year: Number(value), count }))
    .sort((a, b) => a.year - b.year);
  const periodOf = (year: number): string => String(year).padStart(4, '0');
  return dated.flatMap(({ year, count }, at) => {
    const gap = year - 1 - (dated[at - 1]?.year ?? year - 1);
    const followsGap = gap > LONGEST_GAP_YEARS;
    const empty = Array.from({ length: followsGap ? 0 : gap }, (_, step) => ({
      period: periodOf(year - gap + step),
      count: 0,
    }));
    return [...empty, { period: periodOf(year), count, followsGap }];
  });
}

export function monthBars(year: string, months: ValueCount[]): Bar[] {
  return Array.from({ length: 12 }, (_, at) => {
    const period = `${year}-${String(at + 1).padStart(2, '0')}`;
    return { period, count: months.find(({ value }) => value === period)?.count ?? 0 };
  });
}
