import { expect, test } from 'vitest';
import { uint32s } from '../support/compound.js';
import { zip } from '../support/documents.js';
import { extract } from '../support/extract.js';

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const wide = (text) => Buffer.from(`${text}\0`, 'utf16le');
const sized = (bytes) => join(uint32s(bytes.length), bytes, Buffer.alloc(-bytes.length & 3));
const property = (tag, bytes) => join(uint32s(tag, 1), sized(bytes));
const list = (...properties) => join(uint32s(properties.length), ...properties);

function attribute(level, id, value) {
  const sum = join(value).reduce((total, byte) => total + byte, 0);
  return join([level], uint32s(id, value.length), value, [sum & 255, (sum >> 8) & 255]);
}

const RTF = '{\\rtf1 sand{\\b storm}}';
const WINMAIL = join(
  uint32s(0x223e9f78),
  [1, 0],
  attribute(1, 0x89006, uint32s(0x10000)),
  attribute(1, 0x69007, uint32s(1251, 0)),
  attribute(1, 0x18004, '\xfe\xe3\0'),
  attribute(
    1,
    0x69003,
    list(
      join(
        uint32s(0x8001101f),
        Buffer.alloc(16),
        uint32s(1),
        sized(wide('Keys')),
        uint32s(2),
        sized(wide('a')),
        sized(wide('bc')),
      ),
      join(uint32s(0x8002000b), Buffer.alloc(16), uint32s(0, 0x8503, 1)),
      uint32s(0x00390040, 0, 0),
      property(0x10090102, join(uint32s(RTF.length + 12, RTF.length), 'MELA', uint32s(0), RTF)),
    ),
  ),
  attribute(2, 0x69002, Buffer.alloc(14)),
  attribute(2, 0x18010, 'LONGNA~1.ZIP\0'),
  attribute(2, 0x6800f, zip({ 'in.txt': 'packed' })),
  attribute(2, 0x69005, list(property(0x3707001f, wide('long name.zip')))),
  attribute(2, 0x69002, Buffer.alloc(14)),
  attribute(2, 0x18010, 'b.txt\0'),
  attribute(2, 0x6800f, 'dune grass'),
);

test('winmail.dat in a mail gives its body and its attachments', async () => {
  const mail = `From: a@example.org\nContent-Type: application/ms-tnef; name=winmail.dat\nContent-Transfer-Encoding: base64\n\n${WINMAIL.toString('base64')}`;
  const { parts, problems } = await extract('a.eml', mail);
  expect(problems).toEqual([]);
  expect(parts).toEqual({
    '': 'a@example.org',
    'winmail.dat': 'winmail.dat юг sandstorm',
    'winmail.dat/long name.zip': 'long name.zip',
    'winmail.dat/long name.zip/in.txt': 'in.txt packed',
    'winmail.dat/b.txt': 'b.txt dune grass',
  });
});

test('one that is cut short gives what it has', async () => {
  expect(await extract('winmail.dat', WINMAIL.subarray(0, -8))).toMatchObject({
    words: expect.stringMatching(/sandstorm.*packed b.txt dune$/),
    problems: ['truncated or damaged: an attribute is cut short'],
  });
});
