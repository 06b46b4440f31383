import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeFile, decodeText, lineAt } from '../../src/text/decode.js';

const UNICODE = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'];

test.each(UNICODE)('decodes %s with and without a mark', (encoding) => {
  for (const text of ['title: é 日本 😀\n', 'fr', 'a']) {
    for (const addBOM of [true, false]) {
      expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text);
    }
  }
});

test.each(UNICODE)('decodes marked %s that starts outside Latin', (encoding) => {
  expect(decodeText(iconv.encode('一日', encoding, { addBOM: true }))).toBe('一日');
});

test('falls back on Windows-1252', () => {
  const text = '“Café” – €5 Œ ação þýðið ······';
  expect(decodeText(iconv.encode(text, 'windows-1252'))).toBe(text);
});

test('unifies line ends and drops a closing Ctrl-Z', () => {
  expect(decodeText(Buffer.from('a\r\nb\r\rc\r\r\nd\x1a'))).toBe('a\nb\n\nc\nd');
});

test('decodes each line of a file that grew in several editors', () => {
  const bytes = Buffer.concat([Buffer.from('a: é 日本\r\n\r\nb: caf'), Buffer.of(0xe9)]);
  expect(decodeText(bytes)).toBe('a: é 日本\n\nb: café');
});

test('lets the lines of a file tell their code page together', () => {
  const text = 'title: Зимняя дорога домой\ncreator: Ян\n';
  expect(decodeText(iconv.encode(text, 'windows-1251'))).toBe(text);
});

test.each([
  ['windows-1251', 'Мир'],
  ['gbk', '世界'],
  ['windows-1250', 'Dvořák'],
])('refuses to guess at %s, and follows the encoding', (encoding, text) => {
  const bytes = iconv.encode(`a\ntitle: ${text}`, encoding);
  expect(() => decodeText(bytes)).toThrow('line 2: is in an encoding');
  expect(decodeFile(bytes, {}).text).toMatch(/^a\ntitle: /);
  expect(decodeFile(bytes, { encoding })).toEqual({ text: `a\ntitle: ${text}`, faults: [] });
});

test('counts lines from 1', () => {
  expect([0, 1, 2, 9].map((offset) => lineAt('a\nb', offset))).toEqual([1, 1, 2, 2]);
});
