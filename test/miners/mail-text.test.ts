import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { zip } from '../support/documents.js';
import { extract, manyWords } from '../support/extract.js';

const HEAD = 'From: Ann Lee <ann@example.org>\nDate: Mon, 3 Feb 2020 10:00:00 +0000\n';
const FROM = 'Ann Lee <ann@example.org>';
const base64 = (bytes) => Buffer.from(bytes).toString('base64').replace(/.{76}/g, '$&\n');
const multipart = (kind, ...parts) =>
  `Content-Type: multipart/${kind};\n boundary="${kind}"\n\nThis is MIME.\n${parts.map((part) => `--${kind}\n${part}\n`).join('')}--${kind}--\n`;
const attachment = (disposition, bytes) =>
  `Content-Type: application/octet-stream\nContent-Disposition: attachment; ${disposition}\nContent-Transfer-Encoding: base64\n\n${base64(bytes)}`;

const MAIL = `${HEAD}Subject: =?utf-8?q?Caf=C3=A9?=\nTo: bob@example.org\nX-Mailer: hidden\n${multipart(
  'mixed',
  multipart(
    'alternative',
    '\nSame words',
    'Content-Type: text/html\n\n<p>Same <b>words</b><p>Only here',
  ),
  attachment("filename*0*=utf-8''%C3%BCb; filename*1=er.zip", zip({ 'in.txt': 'packed' })),
  attachment('filename="=?iso-8859-1?q?=E4.png?="', '\x89PNG\0\0\0\0'),
  'Content-Type: message/rfc822\n\nSubject: Old\n\nforwarded',
  'Content-Type: application/pgp-signature\n\nsigned',
)}`;

test.each([
  ['a.eml', MAIL],
  ['crlf.eml', MAIL.replaceAll('\n', '\r\n')],
  ['cr.eml', MAIL.replaceAll('\n', '\r')],
  ['wide.eml', iconv.encode(MAIL, 'utf16le', { addBOM: true })],
  ['1580724000.M1P2.host:2,S', MAIL],
  ['a.emlx', `${MAIL.length}  \n${MAIL}<plist>flags</plist>`],
])('%s gives its headers, its body once, and its attachments', async (name, content) => {
  const { parts, problems } = await extract(name, content);
  expect(problems).toEqual([]);
  expect(parts).toEqual({
    '': `Café ${FROM} bob@example.org Same words Only here`,
    'über.zip': 'über.zip',
    'über.zip/in.txt': 'in.txt packed',
    'ä.png': 'ä.png',
    'Old.eml': 'Old.eml Old forwarded',
  });
});

test.each([
  ['only HTML', 'Content-Type: text/html\n\n<style>p{}</style><p>o<i>ne</i>', 'one'],
  [
    'a charset',
    'Content-Type: text/plain; charset=koi8-r\nContent-Transfer-Encoding: quoted-printable\n\n=C4=\n=C1',
    'да',
  ],
  ['ISO-2022-JP', 'Content-Type: text/plain; charset=ISO-2022-JP\n\n\x1b$BF|K\\\x1b(B', '日本'],
  ['a wrong charset', 'Content-Type: text/plain; charset=us-ascii\n\ncafé', 'café'],
  ['padded lines', 'Content-Transfer-Encoding: base64\n\nb24=\nZQ==\n', 'one'],
  [
    'flowed lines',
    'Content-Type: text/plain; format=flowed; delsp=yes\n\nlo \nng  \nline\n',
    'long line',
  ],
  ['no blank line', 'just text\nand more\n', 'just text and more'],
  ['a boundary that never comes', 'Content-Type: multipart/mixed; boundary=b\n\none', 'one'],
  [
    'no last boundary',
    'Content-Type: multipart/mixed; boundary=b\n\n--b\n\none\n--bb\n--b\n--b\n\ntwo',
    'one --bb two',
  ],
  [
    'a text attachment with a charset',
    'Content-Type: text/plain; charset=koi8-r; name=a.txt\nContent-Transfer-Encoding: base64\n\nxME=',
    'a.txt да',
  ],
])('a body with %s', async (_name, body, words) => {
  expect(await extract('a.eml', HEAD + body)).toMatchObject({
    words: `${FROM} ${words}`,
    problems: [],
  });
});

test('an encrypted message gives its headers, and says why no more', async () => {
  const found = await extract('a.eml', HEAD + multipart('encrypted', '\nnoise'));
  expect(found).toMatchObject({ words: FROM, problems: ['the message is encrypted'] });
});

test('a mailbox gives each message as a part, however long', async () => {
  const long = manyWords(50_000);
  const mailbox = [
    'Subject: One\n\nfirst\n\nFrom here on\nNote: unescaped\n',
    'Subject: Deleted\nX-Mozilla-Status: 0009\n\ngone\n',
    `Subject: Big\n${multipart('mixed', attachment('filename=a.txt', long), attachment('filename=b.zip', 'no zip'))}`,
    '\nlast',
  ].map((message) => `From ann Mon Feb  3 10:00:00 2020\n${HEAD}${message}\n`);
  const { parts, problems } = await extract('Inbox', mailbox.join(''));
  const big = 'message 3: Big (Ann Lee, 3 Feb 2020)';
  expect(parts).toEqual({
    'message 1: One (Ann Lee, 3 Feb 2020)': `One ${FROM} first From here on Note: unescaped`,
    [big]: `Big ${FROM}`,
    [`${big}/a.txt`]: `a.txt ${long}`,
    [`${big}/b.zip`]: 'b.zip',
    'message 4: no subject (Ann Lee, 3 Feb 2020)': `${FROM} last`,
  });
  expect(problems).toEqual([expect.stringContaining(`${big}/b.zip: not a zip archive`)]);
});
