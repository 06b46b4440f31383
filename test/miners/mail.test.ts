import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import mail from '../../miners/mail/index.js';
import { compound, fileTime, uint32s } from '../support/compound.js';
import { mineContent, mineFile } from '../support/mine.js';
import { scratch, write } from '../support/sandbox.js';

const HEADERS = 'From: ann@example.org\nSubject: Dunes\n and wind\n\nSubject: body\n';

test.each([
  ['CRLF', 'a.eml', HEADERS.replaceAll('\n', '\r\n')],
  ['CR', 'a.eml', HEADERS.replaceAll('\n', '\r')],
  ['a byte-order mark', 'a.eml', `\ufeff${HEADERS}`],
  ['UTF-16', 'a.eml', Buffer.from(`\ufeff${HEADERS}`, 'utf16le')],
  ['no body', 'a.eml', HEADERS.split('\n\n')[0]],
  ['a From line', 'a.eml', `From ann Sun Jun  2 17:41:09 2019\n${HEADERS}`],
  ['long headers', 'a.eml', `${'Received: by a\n'.repeat(6000)}${HEADERS}`],
  ["Apple Mail's length", '1.emlx', `1234      \n${HEADERS}`],
  ["Maildir's name", '1559490069.M1P2.host:2,S', HEADERS],
])('a message with %s', async (_, name, content) => {
  const { fields, errors } = await mineContent(mail, name, content);
  expect(fields).toMatchObject({ title: 'Dunes and wind', creator: ['ann@example.org'] });
  expect(errors).toEqual([]);
});

test.each([
  ['=?windows-1252?Q?=93Dunes=94?=', 'ascii', '“Dunes”'],
  ['=?ISO-2022-JP?B?GyRCOj01VhsoQg==?=', 'ascii', '砂丘'],
  ['Юг\nContent-Type: text/plain; charset=koi8-r', 'koi8-r', 'Юг'],
  ['Dünen', 'latin1', 'Dünen'],
])('the subject %s', async (subject, encoding, title) => {
  const content = iconv.encode(`Subject: ${subject}\n\n`, encoding);
  expect((await mineContent(mail, 'a.eml', content)).fields.title).toBe(title);
});

test('a mailbox of 3 GB gives its first message', async () => {
  const path = write(join(scratch(), 'Inbox'), `From - Sun Jun  2 17:41:09 2019\n${HEADERS}`);
  truncateSync(path, 3 * 2 ** 30);
  expect(await mineFile(mail, path)).toMatchObject({
    mime: 'application/mbox',
    fields: { title: 'Dunes and wind' },
  });
});

const wide = (text) => Buffer.from(text, 'utf16le');
const number = (id, value) => uint32s(id * 0x10000 + 3, 0, value, 0);
const table = (header, ...rows) => Buffer.concat([Buffer.alloc(header), ...rows]);

test('an Outlook message gives what the same mail gives as .eml', async () => {
  const sent = Buffer.concat([uint32s(0x00390040, 0), fileTime('2019-06-02T15:41:09Z')]);
  const [to, cc] = ['__recip_version1.0_#00000000', '__recip_version1.0_#00000001'];
  const streams = {
    '__properties_version1.0': table(32, sent, number(0x3ff1, 0x0404)),
    '__substg1.0_0037001E': iconv.encode('沙丘', 'big5'),
    '__substg1.0_0C1A001F': wide('Reed, Ann'),
    '__substg1.0_0C1F001F': wide('/O=ACME/CN=ANN'),
    '__substg1.0_5D01001F': wide('ann@example.org'),
    '__substg1.0_8000101F-00000000': wide('sand, dry\0'),
    '__nameid_version1.0/__substg1.0_00030102': uint32s(0, 5),
    '__nameid_version1.0/__substg1.0_00040102': Buffer.concat([uint32s(16), wide('Keywords')]),
    [`${to}/__properties_version1.0`]: table(8, number(0x0c15, 1)),
    [`${to}/__substg1.0_3001001F`]: wide('Jörg'),
    [`${cc}/__properties_version1.0`]: table(8, number(0x0c15, 2)),
    [`${cc}/__substg1.0_3003001F`]: wide('bo@example.org'),
    '__attach_version1.0_#00000000/__substg1.0_3707001F': wide('map.pdf'),
  };
  const { mime, fields, raw } = await mineContent(mail, 'a.msg', compound(streams));
  expect([mime, raw.cc, raw.attachments]).toEqual([
    'application/vnd.ms-outlook',
    ['bo@example.org'],
    ['map.pdf'],
  ]);
  expect(fields).toEqual({
    title: '沙丘',
    creator: ['Reed, Ann <ann@example.org>'],
    recipient: ['Jörg', 'bo@example.org'],
    tags: ['sand, dry'],
    date: '2019-06-02T15:41:09Z',
  });
  const headers = { '__substg1.0_007D001F': wide('Date: 2 Jun 2019 17:41:09 +0200\r\n') };
  const received = await mineContent(mail, 'a.msg', compound({ ...streams, ...headers }));
  expect(received.fields.date).toBe('2019-06-02T17:41:09+02:00');
});
