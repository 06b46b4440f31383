import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { library, metamine, mountTmpfs } from '../api/library.js';

const rootsOf = async (box) => (await metamine.status(box.location)).roots;

test('records outside the scanned folders stay, and a bare scan takes every known root', async () => {
  const box = library({ 'a/1': '', 'ab/2': '' });
  await box.scan([box.at('a'), box.at('ab')]);
  rmSync(box.at('ab/2'));
  expect(await box.scan(box.at('a'))).toMatchObject({ seen: 1, removed: 0 });
  expect(await box.scan([])).toMatchObject({ seen: 1, removed: 1, offline: [] });
});

test.each([
  ['inner first', [['in'], ['']]],
  ['outer first', [[''], ['in']]],
  ['together', [['in', '', 'in']]],
])('nested roots become one: %s', async (_, scans) => {
  const box = library({ '.album': 'Outer', a: '', 'in/b': '' });
  for (const names of scans) await box.scan(names.map(box.at));
  expect(await box.fields()).toEqual({ a: { album: 'Outer' }, 'in/b': { album: 'Outer' } });
  expect(await rootsOf(box)).toMatchObject([{ path: box.tree, records: 2 }]);
});

test('a hidden folder that is named is a root of its own, which a scan around it spares', async () => {
  const box = library({ a: '', '.notes/b': '' });
  await box.scan(box.at('.notes'));
  await box.scan();
  expect(await box.names()).toEqual(['.notes/b', 'a']);
});

test('a root behind a link is indexed once, under its real path, and is offline while it dangles', async () => {
  const box = library({ a: '' });
  const link = box.at('../link');
  symlinkSync(box.tree, link);
  expect(await box.scan([link, box.tree])).toMatchObject({ seen: 1, folders: [box.tree] });
  renameSync(box.tree, box.at('../away'));
  expect(await box.scan(link)).toMatchObject({ removed: 0, offline: [box.tree] });
  expect(await box.names()).toEqual(['a']);
});

test('a root that is missing, or is an empty stand-in, keeps its records until it is back', async () => {
  const box = library({ a: '', 'x/b': '' });
  await box.scan();
  const before = await box.records();
  renameSync(box.tree, box.at('../away'));
  const missing = await box.run('scan');
  expect([missing.code, missing.stderr]).toEqual([0, expect.stringContaining('is offline')]);
  mkdirSync(box.tree);
  expect(await box.scan()).toMatchObject({ removed: 0, offline: [box.tree] });
  expect(await rootsOf(box)).toMatchObject([{ online: false, records: 2 }]);
  renameSync(box.at('../away'), box.tree);
  expect(await box.scan()).toMatchObject({ unchanged: 2, offline: [] });
  expect(await box.records()).toEqual(before);
});

test('a configured root that never existed is reported offline beside the others', async () => {
  const box = library({ a: '' });
  box.config.roots = [box.tree, box.at('../drive')];
  expect(await box.scan([])).toMatchObject({ seen: 1, offline: [box.at('../drive')] });
});

test.for(['', 'drive'])(
  'an unmounted drive at tree/%s keeps its records',
  async (name, context) => {
    const box = library();
    const unmount = mountTmpfs(context, box.at(name));
    box.write(`./${name}/x/a`, '');
    await box.scan();
    unmount();
    for (const folder of [box.tree, box.at(name), box.at(`${name}/x`), box.tree])
      expect(await box.scan(folder)).toMatchObject({ removed: 0, offline: [box.at(name)] });
    expect(await box.names()).toHaveLength(1);
  },
);

test('a drive whose mount point goes with it, as under /media, keeps its records', async (context) => {
  const box = library({ a: '' });
  const unmount = mountTmpfs(context, box.at('drive'));
  box.write('drive/b', '');
  await box.scan([box.tree, box.at('drive')]);
  unmount();
  rmSync(box.at('drive'), { recursive: true });
  expect(await box.scan()).toMatchObject({ removed: 0, offline: [box.at('drive')] });
});
