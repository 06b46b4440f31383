import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { jpeg } from '../support/images.js';
import { sample } from '../support/media.js';
import { needs } from '../support/needs.js';
import { eventually } from '../support/sandbox.js';
import { editSandbox } from './sandbox.js';

test('it prints what was written where; a dry run prints the same and writes nothing', async () => {
  needs('perl');
  const { write, run, scan, records, names } = editSandbox();
  const files = [write('a.jpg', jpeg()), 'tree/none', write('b=c.txt', '')];
  await scan();
  const words = ['set', ...files, 'title=A\x07', 'tags=a,b'];
  const rehearsed = await run(...words, '--dry-run');
  expect([names(), readFileSync(files[0])]).toEqual([['a.jpg', 'b=c.txt'], jpeg()]);
  expect(await run(...words)).toEqual(rehearsed);
  expect(rehearsed).toMatchObject({ code: 1, stderr: expect.stringMatching(/none: no such file/) });
  expect(rehearsed.stdout).toContain('tree/a.jpg: tags=a,b -> embedded\n');
  expect(rehearsed.stdout).toContain('tree/b=c.txt: title=A\\x07 -> sidecar (.b=c.txt.meta)\n');
  const values = Object.values(await records()).map(({ fields }) => fields.tags);
  expect(values).toEqual([
    ['a', 'b'],
    ['a', 'b'],
  ]);
});

test('files come from a query or from stdin, under any name', async () => {
  needs('perl');
  const { ok, start, scan, records, tree } = editSandbox();
  const names = ['-o %d.jpg', 'two\nlines $(id) "x".jpg', 'caf\xe9.jpg', 'caf\xe9.flac'];
  const paths = names.map((name) => Buffer.from(`${tree}/${name}`, 'latin1'));
  for (const path of paths) writeFileSync(path, path.includes('.flac') ? sample('flac') : jpeg());
  await scan();
  const input = Buffer.concat(paths.flatMap((path) => [path, Buffer.of(0)]));
  expect(await start(['set', '-0', 'tags=in'], { input }).done).toMatchObject({
    code: 0,
    stderr: '',
  });
  await ok('set', '--query', 'tags:in ext:jpg', 'rating=5');
  await start(['unset', 'rating'], { input: `${tree}/${names[0]}\r\n` }).done;
  expect(await ok('find', '--count', 'rating=5')).toBe('2\n');
  const sources = Object.values(await records()).flatMap((record) => record.sources.tags);
  expect(sources.sort()).toEqual(['exif', 'exif', 'exif', 'media']);
});

test('the index is current on return with a daemon, also for all below a folder', async () => {
  const { write, ok, start, records, tree } = editSandbox();
  const path = write('sub/a.jpg', jpeg());
  start(['watch', tree]);
  await eventually(async () => expect(await records()).toHaveProperty(['sub/a.jpg']));
  const { id } = (await records())['sub/a.jpg'];
  await ok('set', path, 'title=T');
  await ok('set', tree, 'language=fr');
  await ok('mv', path, tree);
  const fields = expect.objectContaining({ title: 'T', language: 'fr' });
  expect(await records()).toEqual({ 'a.jpg': expect.objectContaining({ id, fields }) });
});

test.each([
  [['set', 'tree/a.txt'], /nothing to set/],
  [['set', 'tree/a.txt', 'title=Red', 'fox'], /quote a value/],
  [['set', 'tree/a.txt', 'title=T', 'rating=9'], /out of range/],
  [['set', 'tree/a.txt', 'title=T', '--to', 'exif'], /no scribe exif/],
  [['set', 'title=T'], /no file is named/],
  [['unset', 'tree/a.txt'], /is no field/],
  [['mv', 'tree/a.txt'], /destination/],
])('%j is bad usage, and writes nothing', async (words, message) => {
  const { write, run, fields } = editSandbox();
  const path = write('a.txt', '');
  expect(await run(...words)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(await fields(path)).toEqual({});
});
