import { expect, test } from 'vitest';
import { shiftDate } from '#built/src/text/shift-date.js';

test.each([
  ['2019-12-31T23:00:09.250+02:00', 5400, '2020-01-01T00:30:09.250+02:00'],
  ['2020:03:01 00:00:00', -1, '2020:02:29 23:59:59'],
  ['2019-06-02T17:41Z', 60, '2019-06-02T17:42Z'],
  ['1952-03-14', -86_400, '1952-03-13'],
  ['2019-06-02T17:41', 30, undefined],
  ['1952-03-14', 3600, undefined],
  ['1952-03', 86_400, undefined],
  ['0000:00:00 00:00:00', 1, undefined],
  ['9999-12-31', 86_400, undefined],
])('%s moved by %d seconds is %s', (date, seconds, moved) => {
  expect(shiftDate(date, seconds)).toBe(moved);
});
