/** Comparisons of numbers and times. */
import { definitionOf } from '../../model/fields.js';
import type { Query, Subject } from '../tree.js';
import { reject } from './fault.js';
import {
  isRelative,
  parseDuration,
  parseFraction,
  parseNumber,
  parseSize,
  parseTime,
} from './quantities.js';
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
  if (low || high) {
    const ends: Extent = [low ? read(low)[0] : -Infinity, high ? read(high)[1] : Infinity];
    if (ends[0] >= ends[1]) reject(`the range ends before it begins; write ${high}..${low}`);
    return ends;
  }
  const [start, end] = read(value);
  return [start, isRelative(value) ? Infinity : end];
}

/** Files round a fraction: 1/60 may be stored as 0.016667. */
const ROUNDING = 1e-4;

/** A raw key has no type, so it takes the units of all fields. */
const RAW_UNITS = /^[fƒ]\/?(?=\d)|(?<=\d)(?:mm|s|sec)$/i;

const exactly = (number: number): Extent => [number, neighbour(number, 1)];

function readNumber(subject: Subject, text: string): Extent {
  const name = 'name' in subject && `${subject.kind} ${subject.name}`;
  if (name === 'key size') return exactly(parseSize(text));
  if (name === 'field duration') return exactly(parseDuration(text));
  if (name === 'field rating' && /^reject(?:ed)?$/i.test(text)) return exactly(-1);
  const { unit, total } = (subject.kind === 'field' ? definitionOf(subject.name) : undefined) ?? {};
  const dropped = subject.kind === 'raw' ? RAW_UNITS : (total ?? unit);
  const bare = (dropped && /\d/.test(text) ? text.replace(dropped, '') : text).replace('−', '-');
  const fraction = parseFraction(bare);
  if (fraction === undefined) return exactly(parseNumber(bare));
  const margin = Math.abs(fraction) * ROUNDING;
  return [fraction - margin, neighbour(fraction + margin, 1)];
}

export function numberRange(subject: Subject, reading: Reading): Query {
  const [min, end] = extentOf(reading, (text) => readNumber(subject, text));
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
