import { isMoreLocal, withOffset } from '../../src/text/moments.js';

/** `-0800`, as Samsung's phones note it beside a clock in UTC. */
const OFFSET = /^([+-]\d\d):?(\d\d)$/;

/** The best of a file's dates, in the most local spelling that any of the others gives it. */
export function mostLocal(dates: readonly unknown[], offset?: unknown): string | undefined {
  const [best, ...others] = dates.filter((date) => typeof date === 'string');
  if (best === undefined) return undefined;
  const date = others.reduce((known, other) => (isMoreLocal(other, known) ? other : known), best);
  const [, hours, minutes] = (typeof offset === 'string' && OFFSET.exec(offset)) || [];
  return (hours && withOffset(date, `${hours}:${minutes}`)) || date;
}
