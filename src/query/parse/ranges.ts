/** Comparisons of numbers and times. */
import type { Query, Subject } from '../tree.js';
import { isRelative, parseDuration, parseNumber, parseSize, parseTime } from './quantities.js';
import type { Reading } from './tokens.js';

/** From the first value up to, but without, the second. */
type Extent = [start: number, end: number];

/** The next number that a double can hold, above (1) or below (-1). */
function neighbour(number: number, direction: 1 | -1): number {
  if (!Number.isFinite(number)) return number;
  if (number === 0) return direction * Number.MIN_VALUE;
  const float = Float64Array.of(number);
  const bits = new BigInt64Array(float.buffer);
  bits[0] = (bits[0] ?? 0n) + BigInt(direction * Math.sign(number));
  return (float[0] ?? 0) + 0;
}

function extentOf({ operator, value }: Reading, read: (text: string) => Extent): Extent {
  if (operator === '<') return [-Infinity, read(value)[0]];
  if (operator === '<=') return [-Infinity, read(value)[1]];
  if (operator === '>') return [read(value)[1], Infinity];
  if (operator === '>=') return [read(value)[0], Infinity];
  const [, low, high] = /^(.*?)\.\.(.*)$/.exec(value) ?? [];
  if (low || high) return [low ? read(low)[0] : -Infinity, high ? read(high)[1] : Infinity];
  const [start, end] = read(value);
  return [start, isRelative(value) ? Infinity : end];
}

export function numberRange(subject: Subject, reading: Reading): Query {
  const name = 'name' in subject && `${subject.kind} ${subject.name}`;
  const parse =
    name === 'key size' ? parseSize : name === 'field duration' ? parseDuration : parseNumber;
  const [min, end] = extentOf(reading, (text) => [parse(text), neighbour(parse(text), 1)]);
  return { kind: 'number', subject, min, max: neighbour(end, -1) };
}

/** A record's own times are instants; a field's dates are read off the clock, as written. */
export function timeRange(subject: Subject, reading: Reading, now: number): Query {
  const scale = subject.kind === 'key' ? 'instant' : 'clock';
  const [from, to] = extentOf(reading, (text) => {
    const { start, end } = parseTime(text, now, scale);
    return [start, end];
  });
  return scale === 'clock'
    ? { kind: 'period', subject, from, to }
    : { kind: 'number', subject, min: from, max: to - 1 };
}
