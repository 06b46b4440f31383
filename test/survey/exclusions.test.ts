import { rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { library, recordsOf } from '../api/library.js';

const empty = (names) => Object.fromEntries(names.split(' ').map((name) => [name, '']));

test('hidden files, node_modules and links are left out, and secrets are never read', async () => {
  const box = library({ ...empty('a .git/b x/node_modules/c x/d'), '.env': 'hunter2' });
  symlinkSync('a', box.at('link'));
  symlinkSync('x', box.at('folder-link'));
  await box.scan();
  expect(await box.names()).toEqual(['a', 'x/d']);
  expect(JSON.stringify(await box.records())).not.toContain('hunter2');
});

test('an index and outputs inside the tree are left out', async () => {
  const box = library(empty('a'));
  const stores = [{ type: 'json', file: box.at('out/meta.json') }];
  const location = { index: box.at('index'), config: { stores } };
  await box.scan(box.tree, location);
  expect(await box.scan(box.tree, location)).toMatchObject({ seen: 1, mined: 0 });
  expect(Object.keys(await recordsOf(location, box.tree))).toEqual(['a']);
});

test('patterns work as in git: anchors, folders, negation, and the deepest file decides', async () => {
  const names = 'a.tmp top x/top x/build/b y/build x/keep.tmp x/c.log y/c.log x/p/q/z .well/d';
  const box = library(
    { ...empty(names), 'x/.metamineignore': '# logs\n*.log\n!keep.tmp\n**/q/z\n' },
    { exclude: ['*.tmp', '/top', 'build/', '!.well/'] },
  );
  await box.scan();
  expect(await box.names()).toEqual(['.well/d', 'x/keep.tmp', 'x/top', 'y/build', 'y/c.log']);
});

test('a new rule removes records, and dropping it brings them back', async () => {
  const box = library(empty('a x/y/b.log x/y/c'));
  await box.scan();
  box.write('.metamineignore', '*.log');
  expect(await box.scan()).toMatchObject({ seen: 2, removed: 1 });
  rmSync(box.at('.metamineignore'));
  expect(await box.scan(box.tree, { config: { exclude: 'x/' } })).toMatchObject({ seen: 1 });
  await box.scan();
  expect(await box.names()).toEqual(['a', 'x/y/b.log', 'x/y/c']);
});

test('an ignore file counts however it was saved', async () => {
  const rules = 'café*\n*.log\n';
  const saved = {
    bom: `\ufeff${rules}`,
    crlf: rules.replaceAll('\n', '\r\n'),
    legacy: Buffer.from(rules, 'latin1'),
    wide: Buffer.from(`\ufeff${rules}`, 'utf16le'),
  };
  const box = library();
  for (const [folder, content] of Object.entries(saved)) {
    box.write(`${folder}/.metamineignore`, content);
    for (const name of ['café.txt', 'a.log', 'kept']) box.write(`${folder}/${name}`, '');
  }
  await box.scan();
  expect(await box.names()).toEqual(Object.keys(saved).map((folder) => `${folder}/kept`));
});

test('a folder whose ignore file cannot be decoded is reported and not indexed', async () => {
  const box = library({
    a: '',
    'x/b': '',
    'x/.metamineignore': Buffer.from('f1e5eaf0e5f2', 'hex'),
  });
  const { unreadable } = await box.scan();
  expect(unreadable).toEqual([
    { path: box.at('x'), reason: expect.stringMatching(/metamineignore: line 1: .*UTF-8/) },
  ]);
  expect(await box.names()).toEqual(['a']);
});
