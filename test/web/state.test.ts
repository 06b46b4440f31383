import { describe, expect, test } from 'vitest';
import { tokenIn } from '../../src/web/api/token.js';
import { changesOf, draftOf } from '../../src/web/edit/changes.js';
import { formatAddress, parseAddress } from '../../src/web/state/address.js';
import {
  ALL,
  countOf,
  isSelected,
  NONE,
  toggled,
  withFiles,
  withoutRemoved,
} from '../../src/web/state/selection.js';

describe('the address', () => {
  test('holds every part of a view', () => {
    const q = 'tags="a&b" c++ 100%2F #x in:/é';
    const address = {
      q,
      view: 'map',
      sort: '-size',
      file: 7,
      page: 3,
      part: 'a/b c',
      at: [-1.5, 2, 9],
    };
    expect(parseAddress(formatAddress(address))).toEqual(address);
    expect(formatAddress(parseAddress(''))).toBe('');
  });

  test('drops what makes no sense', () => {
    const address = parseAddress('?view=constructor&file=../x&page=-1&at=99,0,3');
    expect(address).toEqual({ q: '', view: 'grid' });
  });
});

test.each([
  ['http://127.0.0.1:80/files/#token=a-b_c', 'a-b_c'],
  [' a-b_c\n', 'a-b_c'],
  ['http://127.0.0.1:80/', undefined],
  ['tökén', undefined],
])('the token of %j is %j', (text, token) => expect(tokenIn(text)).toBe(token));

describe('the selection', () => {
  const [a, b] = [
    { id: 1, path: '/a' },
    { id: 2, path: '/b' },
  ];

  test('of all matches lists the exceptions', () => {
    const most = toggled(ALL, a);
    expect([isSelected(most, 1), isSelected(most, 2), countOf(most, 10)]).toEqual([false, true, 9]);
    expect(countOf(withFiles(most, [a, b], true), 10)).toBe(10);
  });

  test('loses a deleted file and keeps a renamed one', () => {
    const change = { removed: ['/a', '/b'], changed: [2], more: false };
    expect([...withoutRemoved(withFiles(NONE, [a, b], true), change).listed.keys()]).toEqual([2]);
  });
});

describe('the edit form', () => {
  const one = draftOf({ title: 'Old', rating: 3, date: '2019' });

  test.each([
    [one, {}, [], []],
    [one, { title: ' New ', date: '' }, ['title=New'], ['date']],
    [
      one,
      { addTags: 'a, -b,, c\\,d', removeTags: '=e' },
      ['tags=+a', 'tags=+-b', 'tags=+c\\,d', 'tags=-=e'],
      [],
    ],
    [draftOf(), { rating: '0', date: '+1h' }, ['date=+1h'], ['rating']],
    [draftOf(), { otherField: 'city' }, [], ['city']],
  ])('sends only what was changed (%#)', (before, typed, set, unset) => {
    expect(changesOf({ ...before, ...typed }, before)).toEqual({ set, unset });
  });
});
