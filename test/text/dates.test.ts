import fc from 'fast-check';
import { expect, test } from 'vitest';
import { periodOf } from '../../src/query/evaluate/periods.js';
import { isVagueDate, parseDate } from '../../src/text/dates.js';

test.each([
  ['2019', '2019'],
  ['2019-6', '2019-06'],
  ['2019:06:00', '2019-06'],
  ['June 2019', '2019-06'],
  ['06/2019', '2019-06'],
  ...[
    ...['2019/6/2', '20190602', '2.6.2019', '2 June 2019', 'June 2nd, 2019', '02-Jun-2019'],
    ...['Sunday, the 2nd of June 2019', '2019年6月2日', '2019-06-02+02:00', '2019. 6. 2.'],
    ...['2. Juni 2019', '2 juin 2019', '2 de junio de 2019', '２０１９－０６－０２', '2019–06–02'],
  ].map((text) => [text, '2019-06-02']),
  ['13/06/2019', '2019-06-13'],
  ['06/13/2019', '2019-06-13'],
  ['2000-02-29', '2000-02-29'],
  ['2019:06:02 17:41:09', '2019-06-02T17:41:09'],
  ['2019-06-02T17:41:09.250Z', '2019-06-02T17:41:09.250Z'],
  ['2019-06-02 17:41:09 -0530', '2019-06-02T17:41:09-05:30'],
  ["D:20190602174109+02'00'", '2019-06-02T17:41:09+02:00'],
  ['Sun, 02 Jun 2019 17:41:09 GMT', '2019-06-02T17:41:09Z'],
  ['Sun Jun  2 17:41:09 CEST 2019', '2019-06-02T17:41:09+02:00'],
  ['June 2, 2019 at 12:05 AM', '2019-06-02T00:05'],
  ...['', '0000:00:00 00:00:00', '    :  :  ', '0001-01-01T00:00:00'].map((text) => [text]),
])('%j is %s', (text, date = undefined) => {
  expect(parseDate(text)).toBe(date);
});

test.each([
  ['01/02/2024', 'is ambiguous'],
  ['13/06/19', 'year of two digits'],
  ['1900-02-29', 'day that does not exist'],
  ['2019-13-01', 'month that does not exist'],
  ['2 jui 2019', 'month that does not exist'],
  ['2019-06-02 25:00', 'time that does not exist'],
  ['soon', 'is not a date'],
])('%j %s', (text, cause) => {
  expect(() => parseDate(text)).toThrow(cause);
});

test('keeps an ISO date as it is', () => {
  const range = { min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true };
  const isKept = (date, length) => {
    const text = date.toISOString().slice(0, length);
    expect(parseDate(text)).toBe(text);
  };
  fc.assert(fc.property(fc.date(range), fc.constantFrom(4, 7, 10, 16, 19, 24), isKept), {
    seed: 1,
  });
});

test.each([
  ['c. 1952', 'c. 1952', '1952', '1953'],
  ['circa 1952', 'c. 1952', '1952', '1953'],
  ['ca.1952', 'c. 1952', '1952', '1953'],
  ['1952~', 'c. 1952', '1952', '1953'],
  ['1950s', '1950s', '1950', '1960'],
  ["the 1950's", '1950s', '1950', '1960'],
  ['195X', '1950s', '1950', '1960'],
  ['c. 1950s', 'c. 1950s', '1950', '1960'],
  ['1914-1918', '1914-1918', '1914', '1919'],
  ['1914 – 1918', '1914-1918', '1914', '1919'],
  ['1914/1918', '1914-1918', '1914', '1919'],
  ['1914-07-28/1918-11', '1914-07-28/1918-11', '1914-07-28', '1918-12-01'],
])('the vague date %s is %s', (typed, date, start, end) => {
  expect(parseDate(typed)).toBe(date);
  expect(parseDate(date)).toBe(date);
  expect(isVagueDate(date)).toBe(true);
  expect(periodOf(date)).toEqual({ start: Date.parse(start), end: Date.parse(end) });
});

test('a span that ends before it begins is refused', () => {
  expect(() => parseDate('1918-1914')).toThrow('ends before it begins');
  expect(periodOf('1918-1914')).toBeUndefined();
});

test.each([
  ['2019-06-02T17', '2019-06-02T17:00'],
  ['D:2019060217', '2019-06-02T17:00'],
  ["D:2019060217+02'00'", '2019-06-02T17:00+02:00'],
])('the hour alone in %s is a time', (typed, date) => expect(parseDate(typed)).toBe(date));
