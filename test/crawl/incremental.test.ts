import { appendFileSync, chmodSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { library, spyOnMining } from '../api/library.js';
import { page } from '../support/sandbox.js';

test('a second scan mines nothing, and leaves every record as it was', async () => {
  const box = library({ 'a.html': page('A'), 'sub/b.txt': 'b' });
  expect(await box.scan()).toMatchObject({ seen: 2, mined: 2, unchanged: 0, failed: 0 });
  const before = await box.records();
  expect(await box.scan()).toMatchObject({ seen: 2, mined: 0, unchanged: 2, removed: 0 });
  expect(await box.records()).toEqual(before);
});

test('a change of size, mtime, ctime or inode is mined, and nothing else is', async () => {
  const names = ['ctime', 'inode', 'mode', 'mtime', 'size', 'still'];
  const box = library(Object.fromEntries(names.map((name) => [name, page('old')])));
  const backdate = (name) => utimesSync(box.at(name), 1e9, 1e9);
  const mined = spyOnMining(box);
  names.forEach(backdate);
  await box.scan();
  expect(mined()).toEqual(names);

  appendFileSync(box.at('size'), '\n');
  box.write('ctime', page('new'));
  renameSync(box.write('../draft', page('new')), box.at('inode'));
  ['size', 'ctime', 'inode'].forEach(backdate);
  chmodSync(box.at('mode'), 0o600);
  utimesSync(box.at('mtime'), 5e8, 5e8);
  expect(await box.scan()).toMatchObject({ mined: 5, unchanged: 1 });
  expect(mined()).toEqual(names.slice(0, -1));
  expect(await box.records()).toMatchObject({
    ctime: { fields: { title: 'new' } },
    inode: { fields: { title: 'new' } },
    mtime: { mtime: '1985-11-05T00:53:20.000Z' },
    size: { size: page('old').length + 1 },
  });
});

test('what is gone is removed, also where a file and a folder trade places', async () => {
  const box = library({ gone: '', 'deep/er/a': '', 'deep/b': '', file: '', 'folder/c': '' });
  await box.scan();
  for (const name of ['gone', 'deep', 'file', 'folder']) rmSync(box.at(name), { recursive: true });
  box.write('file/d', '');
  box.write('folder', '');
  expect(await box.scan()).toMatchObject({ seen: 2, removed: 5 });
  expect(await box.names()).toEqual(['file/d', 'folder']);
});

test.each([
  ['sub/a.html.meta', (title) => `title: ${title}`],
  ['sub/.a.html.title', (title) => title],
])('%s is followed without reading the content again', async (name, textOf) => {
  const box = library({ 'sub/a.html': page('own'), 'sub/b.html': page('B') });
  const mined = spyOnMining(box);
  await box.scan();
  mined();
  for (const title of ['one', 'two', 'own']) {
    if (title === 'own') rmSync(box.at(name));
    else box.write(name, textOf(title));
    await box.scan();
    expect(await box.fields()).toEqual({ 'sub/a.html': { title }, 'sub/b.html': { title: 'B' } });
  }
  expect(mined()).toEqual([]);
});

test('the nearest attribute file up to the root is inherited, and a blank one ends the search', async () => {
  const box = library({ '../.album': 'above the root', a: '', 'x/b': '', 'x/y/c': '' });
  const mined = spyOnMining(box);
  const albums = async () => {
    await box.scan();
    return Object.values(await box.fields()).map(({ album }) => album);
  };
  expect(await albums()).toEqual([undefined, undefined, undefined]);
  mined();
  box.write('.album', 'top');
  box.write('x/y/.album', 'near');
  expect(await albums()).toEqual(['top', 'top', 'near']);
  box.write('x/.album', '\n');
  rmSync(box.at('x/y/.album'));
  expect(await albums()).toEqual(['top', undefined, undefined]);
  expect(mined()).toEqual([]);
});

test('a sidecar has a record only while its file is missing', async () => {
  const box = library({ 'a.txt.meta': 'title: A' });
  await box.scan();
  expect(await box.names()).toEqual(['a.txt.meta']);
  box.write('a.txt', '');
  await box.scan();
  expect(await box.fields()).toEqual({ 'a.txt': { title: 'A' } });
  rmSync(box.at('a.txt'));
  await box.scan();
  expect(await box.names()).toEqual(['a.txt.meta']);
});

test('a new miner, version or option mines the files that the miner accepts, and only those', async () => {
  const box = library({ 'a.bill': 'a', 'b.html': page('B') });
  const accepts = `accepts: (file) => file.extension === 'bill',`;
  await box.scan();
  const other = (await box.records())['b.html'];
  const changes = [
    () => spyOnMining(box, accepts),
    () => spyOnMining(box, `${accepts} version: 2`),
    () => (box.config.miners.probe.currency = 'EUR'),
  ];
  const mined = spyOnMining(box);
  for (const change of changes) {
    change();
    expect(await box.scan()).toMatchObject({ mined: 1, unchanged: 1 });
    expect(mined()).toEqual(['a.bill']);
  }
  expect((await box.records())['b.html']).toEqual(other);
});

test('priorities, switches, declared fields and the host take effect at the next scan', async () => {
  const head = '<meta name="Client" content="007">';
  const box = library({ 'a.html': page('own', head), 'a.html.meta': 'title: side' });
  const recordWith = async (config) => {
    const result = await box.scan(box.tree, { config });
    return { ...result, ...(await box.records())['a.html'] };
  };
  expect((await recordWith({})).sources).toEqual({ title: ['sidecar'] });
  const outranked = await recordWith({ miners: { html: { priority: 90 } }, host: 'nas' });
  expect(outranked).toMatchObject({ mined: 0, fields: { title: 'own' }, host: 'nas' });
  expect((await recordWith({ fields: { client: 'text' } })).fields.client).toBe('007');
  expect(Object.keys((await recordWith({ miners: { html: false } })).raw)).toEqual(['sidecar']);
});
