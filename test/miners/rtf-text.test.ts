import { expect, test } from 'vitest';
import { documentText } from '../support/office-text.js';

const FONTS = String.raw`{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset238 Arial CE;}\f2\fcharset128 MS;{\f3\fcharset2 Symbol;}{\f4 Plain;}}`;
const rtfText = (body, header = '') =>
  documentText('a.rtf', Buffer.from(`{\\rtf1\\ansi${header}\\deff0${FONTS}${body}}`, 'latin1'));
const raw = String.raw;

test.each([
  ["the fonts' code pages", raw`\'e8 {\f1 \'e8} \'e8 \f1\'e8\plain  \'e8`, 'è č è č è'],
  ['two bytes to a character', "\\f2\\'8d\r\n\\'bb\\'83\\\\\\'83A", '砂ソア'],
  ['Unicode', "\\u1102?\\u1075\\'3f {\\uc2\\u-28647\\'3f\\'3f}\\uc0\\u252 ber", 'юг 這über'],
  ['a surrogate pair', '\\u-10179?\\u-8704?', '😀'],
  ['both forms of a text', '{\\upr{??}{\\*\\ud{\\u1102?\\u1075?}}}', 'юг'],
  ['binary data', raw`a{\pict\bin3 }{}}b{\*\x\bin1 }}c`, 'abc'],
  ['a field', raw`{\field{\*\fldinst HYPERLINK "x"}{\fldrslt link}}`, 'link'],
  ['a list', raw`{\pntext 1.\tab}{\*\pn{\pntxtb (}}one\par{\listtext 2.}two{\f3\'b7}`, 'one two'],
  ['an object', raw`{\object{\*\objdata 0105}{\result shown{\pict 00ff}}}`, 'shown'],
  ['a shape', raw`a{\shp{\*\shpinst{\sp{\sn k}{\sv 1}}{\shptxt box}}{\shprslt box}}b`, 'ab box'],
  ['a stray optional word', raw`{\b\*\cs7 kept}`, 'kept'],
  ['deleted text', raw`a\deleted b\deleted0 c{\deleted d}`, 'ac'],
  ['symbols', raw`sand\-storm\_like \{x\}\emdash y`, 'sandstorm-like {x}—y'],
])('RTF with %s', async (_, body, text) => {
  expect(await rtfText(body)).toMatchObject({ text, problems: [] });
});

test.each([
  [1250, raw`\f4\'a3\'f3d\'9f`, 'Łódź'],
  [1251, raw`\'fe\'e3 caf\'e9`, 'юг'],
  [1251, raw`caf\'e9`, 'café'],
  [65001, raw`\f4\'d1\'8e\'d0\'b3`, 'юг'],
])("RTF in the document's code page %s", async (codePage, body, text) => {
  expect((await rtfText(body, `\\ansicpg${codePage}`)).text).toContain(text);
});

test('a long document is read whole, wherever its control words fall', async () => {
  const piece = raw`D\'fc{\*\x \bin2 {{\}}{\b nen}\par `;
  const picture = `{\\pict ${'0f'.repeat(300_000)}}{\\pict\\bin600000 ${'}'.repeat(600_000)}}`;
  const { text, problems } = await rtfText(`${piece.repeat(30_000)}${picture}end`);
  expect([text, problems]).toEqual([`${'Dünen '.repeat(30_000)}end`, []]);
});

test('a document that was saved as UTF-16 gives its text, not its markup', async () => {
  const file = Buffer.from(`\ufeff{\\rtf1${FONTS}D\\'fcnen {\\b Дюны}}`, 'utf16le');
  expect(await documentText('a.rtf', file)).toMatchObject({ text: 'Dünen Дюны', problems: [] });
});
