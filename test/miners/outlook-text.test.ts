import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { compound, uint32s } from '../support/compound.js';
import { documentText, sample } from '../support/office-text.js';

const wide = (text) => Buffer.from(text, 'utf16le');
const table = (headerSize, numbers = {}) =>
  Buffer.concat([
    Buffer.alloc(headerSize),
    ...Object.entries(numbers).map(([id, value]) => uint32s(id * 2 ** 16 + 3, 0, value, 0)),
  ]);
const messageText = (streams, numbers) =>
  documentText('a.msg', compound({ '__properties_version1.0': table(32, numbers), ...streams }));

/** Six bytes from the start of the standard dictionary, which are `{\rtf1`, and then seven plain ones. */
const PACKED = Buffer.concat([Buffer.of(1, 0, 4), Buffer.from(' dunes}')]);
const rtf = (size) => Buffer.concat([uint32s(size, 13), Buffer.from('LZFu'), uint32s(0), PACKED]);

test.each([
  [
    'plain text and HTML',
    { '1000001F': wide('dunes'), 10130102: Buffer.from('<p>dunes') },
    {},
    'dunes',
  ],
  ['a code page', { '1000001E': iconv.encode('Łódź', 'cp1250') }, { 0x3ffd: 1250 }, 'Łódź'],
  [
    'HTML',
    { 10130102: iconv.encode('<style>p{}</style>Łó<b>dź', 'iso-8859-2') },
    { 0x3fde: 28592 },
    'Łódź',
  ],
  ['compressed RTF', { 10090102: rtf(22) }, {}, 'dunes'],
  ['RTF that overstates its size', { 10090102: rtf(2 ** 31 - 9) }, {}, 'dunes'],
  ['over a megabyte', { '1000001F': wide(`${' '.repeat(2 ** 19)}dunes`) }, {}, 'dunes'],
])('a body with %s', async (_, values, numbers, text) => {
  const streams = Object.entries(values).map(([id, bytes]) => [`__substg1.0_${id}`, bytes]);
  expect(await messageText(Object.fromEntries(streams), numbers)).toMatchObject({
    text,
    problems: [],
  });
});

test('attachments and attached messages are parts, also after a damaged body', async () => {
  const [first, second] = ['__attach_version1.0_#00000000', '__attach_version1.0_#00000001'];
  const { text, parts, problems } = await messageText({
    '__substg1.0_0037001F': wide('Trip'),
    '__substg1.0_0C1A001F': wide('Ann'),
    '__substg1.0_10090102': Buffer.alloc(20),
    '__recip_version1.0_#00000000/__substg1.0_3003001F': wide('bo@example.org'),
    [`${first}/__substg1.0_3707001F`]: wide('plan.doc'),
    [`${first}/__substg1.0_37010102`]: sample('doc'),
    [`${second}/__properties_version1.0`]: table(8, { 0x3705: 5 }),
    [`${second}/__substg1.0_3001001F`]: wide('Earlier'),
    [`${second}/__substg1.0_3701000D/__substg1.0_1000001F`]: wide('wind'),
  });
  expect(text).toMatch(/^Trip Ann bo@example.org plan.doc/);
  expect(parts).toEqual({
    'plan.doc': expect.stringContaining('sandstorm'),
    Earlier: 'Earlier wind',
  });
  expect(problems).toEqual(['its body: its compressed data is damaged']);
});
