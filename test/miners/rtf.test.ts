import { expect, test } from 'vitest';
import rtf from '../../miners/rtf/index.js';
import { mineContent } from '../support/mine.js';

const mine = (header, info) =>
  mineContent(rtf, 'a.rtf', Buffer.from(`{\\rtf1${header}{\\info${info}}Text}`, 'latin1'));

test.each([
  ['\\ansi', "{\\title D\\'fcnen \\ldblquote x\\rdblquote }", 'Dünen “x”'],
  ['\\ansi\\ansicpg1251', "{\\title \\'de\\'e3}", 'Юг'],
  ['\\ansi\\ansicpg932', "{\\title \\'83\\\\\\'83e}", 'ソテ'],
  ['\\mac', "{\\title D\\'9fnen}", 'Dünen'],
  ['', '{\\title \\u30722?\\u-10180?\\u-8363?!}', '砂🍕!'],
  ['\\uc2', "{\\title \\u30722\\'8d\\'bbx}", '砂x'],
  ['', '{\\title\\uc0\\u252 ber}', 'über'],
  ['', '{\\upr{\\title ?}{\\*\\ud{\\title \\u30722?}}}', '砂'],
  ['', '{\\title a\\{b\\}\r\n{\\b c}{\\*\\note d}}', 'a{b}c'],
  ['', '{\\title a\\bin2 }}b}', 'ab'],
])('%s %s', async (header, info, title) => {
  const { fields, errors } = await mine(header, info);
  expect([fields, errors]).toEqual([{ title }, []]);
});

test('a zero date is no date, and the digest of a password is left out', async () => {
  const { fields, raw } = await mine('', '{\\creatim\\yr0\\mo0\\dy0}{\\*\\password 0badf00d}');
  expect([fields, Object.keys(raw)]).toEqual([{}, ['creatim']]);
});

test('properties behind long tables are found, and cut ones are reported', async () => {
  const { fields } = await mine(`{\\stylesheet ${'x'.repeat(200_000)}}`, '{\\author Ann}');
  expect(fields).toEqual({ creator: ['Ann'] });
  const { errors } = await mineContent(rtf, 'a.rtf', '{\\rtf1{\\info{\\title a');
  expect(errors).toEqual(['truncated or damaged: its properties are cut short']);
});

test('other text that is called .rtf is refused', async () => {
  await expect(mineContent(rtf, 'a.rtf', 'Dunes')).rejects.toThrow('not an RTF file');
});
