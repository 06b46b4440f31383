import { describe, expect, test } from 'vitest';
import { tokenIn } from '../../src/web/api/token.js';
import { changesOf, draftOf } from '../../src/web/edit/changes.js';
import { differenceOf } from '../../src/web/edit/difference.js';
import { formatAddress, parseAddress } from '../../src/web/state/address.js';
import {
  ALL,
  countOf,
  isSelected,
  keepMatching,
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

  test('holds the long id of a file in PostgreSQL', () => {
    expect(parseAddress(`?file=${2 ** 53 - 1}`).file).toBe(2 ** 53 - 1);
    expect(parseAddress(`?file=${2 ** 53}`).file).toBeUndefined();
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

  test('learns the new path of a renamed file', () => {
    const renamed = withoutRemoved(toggled(NONE, a), { removed: ['/a'], changed: [1] });
    expect([...keepMatching(renamed, [1], [{ id: 1, path: '/c' }]).listed]).toEqual([[1, '/c']]);
  });

  test('loses a file that no longer matches, or whose id another file has now', () => {
    const both = withFiles(NONE, [a, b], true);
    expect([...keepMatching(both, [1], []).listed.keys()]).toEqual([2]);
    expect([...keepMatching(both, [1, 2], [a, { id: 2, path: '/c' }]).listed.keys()]).toEqual([1]);
    expect(keepMatching(NONE, [1], [a]).listed.size).toBe(0);
  });

  test('of all matches counts no exception that has left them, and keeps a moved one', () => {
    const most = keepMatching(withFiles(ALL, [a, b], false), [1, 2], [{ id: 2, path: '/c' }]);
    expect([countOf(most, 9), isSelected(most, 2)]).toEqual([8, false]);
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

test.each([
  ['tags', ['a'], ['a', 'b'], ['tags=+b'], 'a +b'],
  ['tags', ['of a sidecar'], ['b'], ['tags=+b'], 'of a sidecar +b'],
  ['tags', ['a,b', 'c'], null, ['tags=-a\\,b'], '-a,b c'],
  ['people', ['a', 'b'], ['b', 'c'], ['people=b,c', 'tags=+d'], '-a b +c'],
  ['tags', ['a'], null, [], '-a'],
  ['rating', 0, 4, ['rating=4'], '-0 stars +4 stars'],
  ['date', '2019-06-02', '2019-06-03', ['date=+1d'], '-2 Jun 2019 +3 Jun 2019'],
])('a review of %s from %j to %j by %j reads %j', (field, old, written, set, text) => {
  const signs = { kept: '', added: '+', removed: '-' };
  const pieces = differenceOf(field, old, written, set);
  expect(pieces.map((piece) => signs[piece.fate] + piece.text).join(' ')).toBe(text);
});
