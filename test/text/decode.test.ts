import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText, lineAt } from '../../src/text/decode.js';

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

test('refuses mixed encodings, with the line', () => {
  const bytes = Buffer.concat([Buffer.from('é\r\n\r\n'), Buffer.of(0xe9)]);
  expect(() => decodeText(bytes)).toThrow('line 3: mixes UTF-8');
});

test.each([
  ['windows-1251', 'Привет'],
  ['gbk', '你好世界'],
  ['shift_jis', 'こんにちは'],
  ['euc-kr', '안녕하세요'],
])('refuses to guess at %s', (encoding, text) => {
  expect(() => decodeText(iconv.encode(`a\ntitle: ${text}`, encoding))).toThrow(
    'line 2: is in an encoding',
  );
});

test('counts lines from 1', () => {
  expect([0, 1, 2, 9].map((offset) => lineAt('a\nb', offset))).toEqual([1, 1, 2, 2]);
});
