import { execFileSync } from 'node:child_process';
import { chmodSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { library, minerSource } from '../api/library.js';
import { docx, pdf } from '../support/documents.js';
import { jpeg, png, xmpTitle } from '../support/images.js';
import { jsonLines, page } from '../support/sandbox.js';

test('empty, truncated and misnamed files each have their record', async () => {
  const whole = { jpg: jpeg({ xmp: xmpTitle('T') }), pdf: pdf(), docx: docx(), png: png() };
  const box = library({ 'photo.PDF': whole.jpg, 'text.jpg': 'no photo', 'EMPTY.MP3': '' });
  for (const [extension, bytes] of Object.entries(whole)) {
    box.write(`empty.${extension}`, '');
    box.write(`cut.${extension}`, bytes.subarray(0, 24));
  }
  expect(await box.scan()).toMatchObject({ seen: 11, mined: 11 });
  expect(await box.records()).toMatchObject({
    'photo.PDF': { mime: 'image/jpeg', fields: { title: 'T' } },
    'EMPTY.MP3': { mime: 'audio/mpeg', errors: [] },
    'empty.pdf': { size: 0, errors: [] },
    'cut.docx': { errors: [{ miner: 'office' }] },
  });
});

test('FIFOs, sockets and link loops are passed over, also in the place of a sidecar', async () => {
  const box = library({ a: 'a' });
  execFileSync('mkfifo', ['pipe.jpg', 'a.meta', '.title', '.metamineignore'].map(box.at));
  symlinkSync('loop', box.at('loop'));
  symlinkSync('.', box.at('again'));
  symlinkSync('nowhere', box.at('a.xmp'));
  const server = createServer();
  await new Promise((listening) => server.listen(box.at('socket'), listening));
  onTestFinished(() => void server.close());
  expect(await box.scan()).toMatchObject({ seen: 1, failed: 0, unreadable: [] });
  expect(await box.names()).toEqual(['a']);
});

test('any name, a path of 4,000 bytes and any time survive a scan and a rescan', async () => {
  const deep = `${`${'d'.repeat(199)}/`.repeat(19)}${'f'.repeat(200)}`;
  const names = [
    'a\nb',
    ' ',
    '-rf',
    '__proto__/constructor',
    '😀',
    'a\\b*[',
    '\ufffd',
    '...x',
    deep,
  ];
  const box = library({}, { exclude: ['*.tmp', '!...x'] });
  for (const name of names) box.write(name, page('T'));
  utimesSync(box.at('-rf'), new Date('1902-01-01'), new Date('1902-01-01'));
  await box.scan();
  expect(await box.fields()).toEqual(Object.fromEntries(names.map((n) => [n, { title: 'T' }])));
  expect(await box.scan()).toMatchObject({ unchanged: names.length, removed: 0 });
});

test('names that are not UTF-8 stay apart, keep their sidecars, and can be shown', async () => {
  const box = library();
  const bytesOf = (name) => Buffer.from(box.at(name), 'latin1');
  writeFileSync(bytesOf('caf\xe8'), page('grave'));
  writeFileSync(bytesOf('caf\xe9'), '');
  writeFileSync(bytesOf('caf\xe9.meta'), 'title: acute');
  await box.scan();
  const records = jsonLines(await box.ok('export', '--format', 'ndjson'));
  expect(records.map(({ pathBytes, fields }) => [pathBytes, fields.title])).toEqual([
    [bytesOf('caf\xe8').toString('base64'), 'grave'],
    [bytesOf('caf\xe9').toString('base64'), 'acute'],
  ]);
  const shown = JSON.parse(box.shell(`metamine show --json "$(printf 'tree/caf\\351')"`).stdout);
  expect(shown).toMatchObject({ id: records[1].id, fields: { title: 'acute' } });
});

test('files that vanish or turn into FIFOs during a scan get no record', async () => {
  const box = library(Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`f${n}`, 'x'])));
  const vanish = `
    for (let n = 0; n < 30; n++) fs.rmSync('${box.tree}/f' + n, { force: true });
    (await import('node:child_process')).spawnSync('mkfifo', ['${box.tree}/f9', '${box.tree}/f8']);`;
  box.config.miners = { probe: { module: box.plugin('probe', minerSource(vanish)) } };
  const { seen, failed } = await box.scan();
  expect([seen < 10, failed]).toEqual([true, 0]);
  expect(await box.names()).toHaveLength(seen);
  await box.scan();
  expect(await box.names()).toEqual([]);
});

test('an unreadable file has a record, and an unreadable folder keeps those it had', async () => {
  const box = library({ 'a.html': page('A'), 'a.html.meta': 'tags: t', 'x/b': '', c: '' });
  box.write('c.meta', 'title: C');
  const locked = ['a.html', 'x', 'c.meta'].map(box.at);
  await box.scan();
  for (const path of locked) chmodSync(path, 0);
  const { status, stdout, stderr } = box.unprivileged('metamine scan tree --json');
  for (const path of locked) chmodSync(path, 0o700);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/cannot read .*x: permission/)]);
  expect(JSON.parse(stdout)).toMatchObject({ failed: 2, removed: 0 });
  const denied = expect.stringContaining('permission denied');
  expect(await box.records()).toMatchObject({
    'a.html': { fields: { tags: ['t'] }, errors: [{ miner: 'file', message: denied }] },
    c: { errors: [{ miner: 'sidecar', message: denied }] },
    'x/b': { errors: [] },
  });
  await box.scan();
  expect(await box.fields()).toMatchObject({ 'a.html': { title: 'A' }, c: { title: 'C' } });
});

test('bombs and external entities are refused, and cost only their own source', async () => {
  const levels = Array.from({ length: 12 }, (_, n) => n);
  const entities = levels.map((n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(9)}">`).join('');
  const aliases = levels.map((n) => `k${n + 1}: &k${n + 1} [${`*k${n},`.repeat(9)}]`).join('\n');
  const box = library({ '../secret': 'hunter2' }, { limits: { block: '1MB' } });
  const sidecar = (doctype, text) =>
    `<!DOCTYPE meta-data [${doctype}]><meta-data><title>${text}</title></meta-data>`;
  box.write('laughs.ext', sidecar(`<!ENTITY e0 "ha">${entities}`, '&e12;'));
  box.write('fetch.ext', sidecar(`<!ENTITY x SYSTEM "file://${box.home}/secret">`, '&x;'));
  box.write('aliases.meta', `k0: &k0 [ha]\n${aliases}`);
  for (const name of ['laughs', 'fetch', 'aliases']) box.write(name, page('own'));
  box.write('bomb.docx', docx({ core: { 'dc:title': ' '.repeat(2 ** 21) } }));
  expect(await box.scan()).toMatchObject({ seen: 4, failed: 4 });
  const records = await box.records();
  expect(JSON.stringify(records)).not.toMatch(/hunter2|timed out|memory/);
  expect(records.laughs.fields).toEqual({ title: 'own' });
});

test('an index folder whose path is not UTF-8 is refused, and nothing is made', () => {
  const box = library();
  const { stdout, stderr } = box.shell(
    `metamine --index "$(printf 'caf\\351')"/index scan tree; ls`,
  );
  expect([stdout, stderr]).toEqual(['tree\n', expect.stringContaining('must be valid UTF-8')]);
});
