import { readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { all, failure, setUp, tree } from './support/vault.js';

test('the synopsis of Document::Repository, in both its versions', async () => {
  const { documents, file, out } = await setUp();
  const id = await documents.add(file('a.txt'));
  expect(await documents.retrieve(id, out)).toEqual([join(out, 'a.txt')]);
  expect(tree(out)).toEqual({ 'a.txt': 'a.txt' });
  expect(await documents.put(id, [file('b'), file('c'), file('d')])).toBe(2);
  expect((await documents.entries(id)).map(({ name }) => name)).toEqual(['b', 'c', 'd']);
  await documents.remove(id);
  expect(await documents.currentRevision(id)).toBeUndefined();
  await expect(documents.remove(id)).rejects.toMatchObject(failure('NOT_FOUND', 'no document 1'));
});

test('ids lie in levels of thousands and millions, and are listed in order', async () => {
  const { documents, folder, file } = await setUp();
  const places = {
    7: '007',
    999: '999',
    1000: 'k001/000',
    1234: 'k001/234',
    1000005: 'M001/k000/005',
  };
  for (const [id, place] of Object.entries(places)) {
    expect(await documents.add([], { startId: Number(id) })).toBe(Number(id));
    await documents.put(Number(id), file('a.txt'));
    expect(readFileSync(join(folder, place, '002/a.txt'), 'utf8')).toBe('a.txt');
    expect(await documents.path(Number(id))).toBe(join(folder, place));
  }
  expect(await documents.path(1234, { revision: 2 })).toBe(join(folder, 'k001/234/002'));
  expect(await all(documents.list())).toEqual(Object.keys(places).map(Number));
  expect(await documents.stats()).toEqual({
    count: 5,
    revisions: 10,
    files: 5,
    bytes: 25,
    nextId: 1000006,
  });
});

test('an id is never given out again', async () => {
  const { documents, folder } = await setUp();
  await documents.remove(await documents.add([], { startId: 5 }));
  expect(await documents.add([], { startId: 5 })).toBe(6);
  rmSync(join(folder, '.vault/documents.json'));
  expect(await documents.add()).toBe(7);
});

test.each([0, 999])('revisions can start at %i', async (first) => {
  const { documents, file } = await setUp();
  const id = await documents.add(file('a'), { startRevision: first });
  await documents.put(id, file('b'));
  expect(await documents.revisions(id)).toEqual([first, first + 1]);
  expect(await documents.currentRevision(id)).toBe(first + 1);
  expect(String(await documents.content(id, 'a', { revision: first }))).toBe('a');
});

test('a revert is a new revision with the old files and metadata', async () => {
  const { documents, file } = await setUp();
  const id = await documents.add(file('a', 'one'), { meta: { title: 'T' } });
  await documents.put(id, [file('a', 'two'), file('b')], { meta: { state: 'final' } });
  expect(await documents.revert(id, 1)).toBe(3);
  expect(await all(documents.log(id))).toMatchObject([
    { revision: 1 },
    { revision: 2, meta: { title: 'T', state: 'final' } },
    { revision: 3, revertOf: 1, entries: [{ name: 'a', size: 3 }] },
  ]);
  expect(await documents.meta(id)).toEqual({ title: 'T' });
  expect(String(await documents.content(id, 'a'))).toBe('one');
  await expect(documents.revert(id, 9)).rejects.toMatchObject(
    failure('NOT_FOUND', 'no revision 9'),
  );
});

test('update, append and setMeta change one revision in place', async () => {
  const { documents, file, vault } = await setUp();
  const id = await documents.add(file('a', 'one'));
  await documents.revert(id, 1);
  await documents.update(id, 'a', 'two');
  await documents.update(id, 'a', Buffer.from('+'), { append: true });
  await documents.update(id, 'notes/log', 'first', { append: true });
  await documents.setMeta(id, { title: 'T' });
  expect(await documents.revisions(id)).toEqual([1, 2]);
  expect(String(await documents.content(id, 'a'))).toBe('two+');
  expect(String(await documents.content(id, 'a', { revision: 1 }))).toBe('one');
  expect(await documents.content(id, '.')).toEqual(['a', 'notes']);
  expect(await documents.content(id, 'notes')).toEqual(['log']);
  expect([await documents.meta(id), await documents.meta(id, { revision: 1 })]).toEqual([
    { title: 'T' },
    {},
  ]);
  expect(await vault.verify()).toEqual({ intact: 3, unchecked: 0, problems: [] });
});

test('files can be selected, and copied by a function', async () => {
  const { documents, file, source, out } = await setUp();
  file('figures/one.svg');
  const id = await documents.add([file('a.txt'), file('b.txt'), join(source, 'figures')]);
  await documents.retrieve(id, out, { files: ['figures', 'b.txt'] });
  expect(Object.keys(tree(out))).toEqual(['b.txt', 'figures/one.svg']);
  const copy = (paths, { host }) => paths.map((path) => `${host}:${basename(path)}`);
  const files = (name) => name.endsWith('.txt');
  expect(await documents.retrieve(id, { host: 'nas' }, { files, copy })).toEqual([
    'nas:a.txt',
    'nas:b.txt',
  ]);
});

test('stored files are private by default', async () => {
  const { documents, file } = await setUp();
  const id = await documents.add(file('a'));
  const paths = [...(await documents.paths(id)), await documents.path(id)];
  expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
});

test('bad input changes nothing', async () => {
  const { documents, file, folder, home } = await setUp();
  const id = await documents.add(file('a'));
  const before = tree(folder);
  for (const [call, code] of [
    [() => documents.put(id, [file('b'), join(home, 'none')]), 'NOT_FOUND'],
    [() => documents.put(id, [file('x/same'), file('y/same')]), 'BAD_INPUT'],
    [() => documents.put(2, file('b')), 'NOT_FOUND'],
    [() => documents.update(id, '../escape', 'x'), 'BAD_INPUT'],
    [() => documents.update(id, 'a/below', 'x'), 'BAD_INPUT'],
    [() => documents.content(id, '../../.vault/settings.json'), 'BAD_INPUT'],
    [() => documents.content(id, '.manifest.json'), 'NOT_FOUND'],
    [() => documents.remove('..'), 'BAD_INPUT'],
    [() => documents.remove(1.5), 'BAD_INPUT'],
  ]) {
    await expect(call(), String(call)).rejects.toMatchObject(failure(code));
  }
  expect(tree(folder)).toEqual(before);
});

test('an empty path, or the vault itself, gives no document', async () => {
  const { documents, folder } = await setUp();
  await expect(documents.add('')).rejects.toMatchObject(failure('USAGE', 'a path is empty'));
  await expect(documents.add(folder)).rejects.toMatchObject(failure('BAD_INPUT', 'vault itself'));
  expect(await all(documents.list())).toEqual([]);
});

test.each(['.revisions.json', '001/.manifest.json'])(
  'a document that lost its %s can be removed',
  async (name) => {
    const { documents, file } = await setUp();
    const id = await documents.add(file('a'));
    rmSync(join(await documents.path(id), name));
    await documents.remove(id);
    expect(await all(documents.list())).toEqual([]);
  },
);
