import { expect, test } from 'vitest';
import { COMMON_FIELDS } from '../../src/model/fields.js';
import { pickFields, toFieldValue } from '../../src/model/values.js';

const TYPES = { ...COMMON_FIELDS, count: 'number' };

test.each([
  ['title', ' 007\0\0', '007'],
  ['title', ['a', '', 'b'], 'a, b'],
  ['title', ' ', undefined],
  ['tags', 'a, b;a,', ['a', 'b']],
  ['tags', ['a, b'], ['a, b']],
  ['tags', [], undefined],
  ['creator', 'Verne, Jules; B', ['Verne, Jules', 'B']],
  ['count', '007', 7],
  ['count', '−2,5', -2.5],
  ['count', '1,234.5', 1234.5],
  ['count', '1.234.567,5', 1234567.5],
  ['count', '1 234', 1234],
  ['count', '-0', 0],
  ['rating', '4/5', 4],
  ['track', '3/12', 3],
  ['duration', '1:01:01.5', 3661.5],
  ['date', ['2 June 2019'], '2019-06-02'],
  ['constructor', 5, '5'],
  ['undeclared', ['a'], ['a']],
])('%s: %j is %j', (field, value, typed) => {
  expect(toFieldValue(field, value, TYPES)).toEqual(typed);
});

test.each([
  ['count', '1,234', 'ambiguous'],
  ['count', '0x10', 'not a number'],
  ['count', '1e999', 'not a number'],
  ['rating', '4/10', 'not a number'],
  ['rating', 6, 'from -1 to 5'],
  ['width', '0', '1 or more'],
  ['title', { a: 1 }, 'structure'],
])('%s: %j is refused', (field, value, cause) => {
  expect(() => toFieldValue(field, value, TYPES)).toThrow(cause);
});

test('pickFields takes the first key that fits', () => {
  const raw = { a: ' ', b: 'soon', c: '2019' };
  const map = { title: ['none', 'a', 'b', 'c'], date: ['b', 'c'], rating: ['c'] };
  expect(pickFields(raw, map)).toEqual({ title: 'soon', date: '2019' });
});
