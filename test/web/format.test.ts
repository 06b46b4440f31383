import { expect, test } from 'vitest';
import { kindOf, nameOf, shortPath } from '../../src/web/format/files.js';
import { nearFirstMark, piecesOf } from '../../src/web/format/marks.js';
import { formatSize, formatValue, labelOf, shortened } from '../../src/web/format/values.js';

test.each([
  ['date', '2019-06-02T17:41:09.25+02:00', '2 Jun 2019, 17:41:09 +02:00'],
  ['date', '2019-06', 'Jun 2019'],
  ['date', '1914-1918', '1914-1918'],
  ['duration', 3599.6, '1:00:00'],
  ['exposure', 0.004, '1/250 s'],
  ['rating', -1, 'Rejected'],
  ['constructor', 0.1 + 0.2, '0.3'],
])('%s %j reads %j', (field, value, text) => expect(formatValue(field, value)).toBe(text));

test('sizes, labels, kinds and paths', () => {
  expect([0, 1023, 1536, 2 ** 30].map(formatSize)).toEqual([
    '0 bytes',
    '1023 bytes',
    '1.5 KB',
    '1.0 GB',
  ]);
  expect(['model', 'toString'].map(labelOf)).toEqual(['Camera model', 'toString']);
  const mimes = ['audio/flac', 'application/epub+zip', 'application/pdf', 'application/x-what'];
  expect(mimes.map((mime) => kindOf({ mime }))).toEqual(['music', 'book', 'document', 'file']);
  const paths = ['/srv/pics/a.jpg', '/srv/pics2/a.jpg'];
  expect(paths.map((path) => shortPath(path, [{ path: '/srv/pics' }]))).toEqual([
    'pics/a.jpg',
    paths[1],
  ]);
});

test('marks that overlap or reach too far lose and repeat no text', () => {
  const pieces = piecesOf('abcdefgh', [
    [6, 20],
    [1, 3],
    [2, 4],
    [2, 3],
  ]);
  expect(pieces.map(({ text, isMarked }) => (isMarked ? text.toUpperCase() : text)).join('')).toBe(
    'aBCDefGH',
  );
});

test('a snippet is cut between words, and its marks move along', () => {
  const cut = nearFirstMark('one two three fox', [[14, 17]], 8);
  expect(cut).toEqual({ text: '…three fox', marks: [[7, 10]] });
  expect(nearFirstMark('東京東京東京タワー', [[6, 9]], 3)).toEqual({
    text: '…タワー',
    marks: [[1, 4]],
  });
});

test('a name cannot hide its extension behind a control', () => {
  const path = '/a\nb/bill\u202efdp.exe';
  expect([nameOf(path), shortPath(path)]).toEqual([
    'bill\ufffdfdp.exe',
    '/a\ufffdb/bill\ufffdfdp.exe',
  ]);
  expect(nameOf('/שלום.txt')).toBe('שלום.txt');
});

test('only a long value is shortened, and not within a character', () => {
  for (const value of [3, 'x'.repeat(300), ['a']]) expect(shortened(value)).toBe(value);
  expect(shortened(`x${'😀'.repeat(200)}`)).toBe(`x${'😀'.repeat(149)}…`);
  expect(shortened(Array(500).fill('a'))).toHaveLength(20);
});
