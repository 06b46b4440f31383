import { describe, expect, test } from 'vitest';
import { tokensOf } from '../../src/query/parse/tokens.js';
import {
  isWithin,
  monthBars,
  splitRange,
  withRange,
  yearBars,
} from '../../src/web/query/periods.js';
import {
  hasWords,
  partsOf,
  quoted,
  termOf,
  toggleTerm,
  withoutTerm,
  withTerm,
} from '../../src/web/query/terms.js';

describe('terms', () => {
  test.each([
    ['', 'tags=a'],
    ['fox', 'fox tags=a'],
    ['fox OR owl', '(fox OR owl) tags=a'],
    ['fox or owl', '(fox or owl) tags=a'],
    ['(fox OR owl) -(a b)', '(fox OR owl) -(a b) tags=a'],
    ['"fox OR owl"', '"fox OR owl" tags=a'],
    ['size > 10 MB AND NOT fox', 'size > 10 MB -fox tags=a'],
    ['-tags=a fox', 'fox tags=a'],
    ['title:"never closed', 'title:"never closed tags=a'],
  ])('a term narrows all of %j', (q, narrowed) => {
    expect(withTerm(q, 'tags=a')).toBe(narrowed);
  });

  test('a second click removes a term, and the other button turns it around', () => {
    expect(toggleTerm('fox tags="a b"', 'tags="a b"', false)).toBe('fox');
    expect(toggleTerm('fox tags="a b"', 'tags="a b"', true)).toBe('fox -tags="a b"');
    expect(toggleTerm('fox NOT tags=a', 'tags=a', true)).toBe('fox');
  });

  test('only words that are looked for rank the matches', () => {
    const queries = ['fox', 'content:fox', 'type:pdf OR fox', 'tags=fox -owl', ''];
    expect(queries.map(hasWords)).toEqual([true, true, true, false, false]);
  });

  test('what stands in a choice or in quotes is no term of its own', () => {
    for (const q of ['tags=a OR fox', '(tags=a OR fox)', '"x tags=a y"', 'tags=ab'])
      expect(termOf(q, 'tags=a')).toBeUndefined();
    expect(withoutTerm('(tags=a OR fox) tags=a', 'tags=a')).toBe('(tags=a OR fox)');
  });

  test.each(['plain', 'a b', 'say "hi"', 'back\\', '-x', 'a*', '(', '東京', "it's"])(
    'the value %j is read back as it is',
    (value) => {
      expect(tokensOf(`tags=${quoted(value)}`)).toHaveLength(1);
      expect(partsOf(`tags=${quoted(value)}`)).toEqual({ name: 'tags', value });
    },
  );
});

describe('the timeline', () => {
  test('replaces its own range and leaves other dates alone', () => {
    expect(withRange('date:2019 fox', ['2021', '2020'])).toBe('fox date:2020..2021');
    expect(withRange('a OR b', ['2019-06', '2019-06'])).toBe('(a OR b) date:2019-06');
    expect(splitRange('-date:2019 date>2001')).toEqual({ rest: '-date:2019 date>2001' });
    expect(splitRange('year=2019 fox')).toEqual({ range: ['2019', '2019'], rest: 'fox' });
  });

  test.each([
    ['2019-06', ['2019', '2019'], true],
    ['2019', ['2019-11', '2020-02'], true],
    ['2019-10', ['2019-11', '2020-02'], false],
    ['2021', ['2019-11', '2020-02'], false],
  ])('%s within %j is %s', (period, range, expected) => {
    expect(isWithin(period, range)).toBe(expected);
  });

  test('fills short gaps between years and leaves out long ones', () => {
    const counts = ['2021', '1860s', '2019', '0800'].map((value) => ({ value, count: 2 }));
    expect(yearBars(counts)).toEqual([
      { period: '0800', count: 2, followsGap: false },
      { period: '2019', count: 2, followsGap: true },
      { period: '2020', count: 0 },
      { period: '2021', count: 2, followsGap: false },
    ]);
  });

  test('has all months of one year', () => {
    const counts = ['2019-02', '2020-03'].map((value) => ({ value, count: 7 }));
    expect(
      monthBars('2019', counts)
        .map(({ count }) => count)
        .join(''),
    ).toBe('070000000000');
  });
});
