import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { page } from '../support/sandbox.js';
import { library, metamine } from './library.js';

test('show needs no index, and looks up to the top, else the root, else /', async () => {
  const box = library({ '../.album': 'Above', 'x/a.html': page('A') });
  const show = (top) => metamine.show(box.at('x/a.html'), { ...box.location, top });
  expect(await show()).toMatchObject({ id: 0, fields: { title: 'A', album: 'Above' } });
  expect((await show(box.tree)).fields).toEqual({ title: 'A' });
  expect(existsSync(box.index)).toBe(false);
  await box.scan();
  const indexed = (await box.records())['x/a.html'];
  expect(await show()).toEqual({ ...indexed, indexed: expect.any(String) });
  expect((await show(box.home)).fields.album).toBe('Above');
});

test('explain lists the candidates of each field, and says why one won', async () => {
  const box = library({
    'a.html': page('own', '<meta name="keywords" content="sand">'),
    'a.html.meta': 'title: side\ntags: trip',
    '.title': 'folder',
  });
  await box.scan();
  const { indexed, fields } = await metamine.explain(box.at('a.html'), box.location);
  expect(indexed).toBe(true);
  expect(fields.title).toEqual({
    value: 'side',
    reason: 'sidecar has the highest priority',
    candidates: [
      { miner: 'sidecar', priority: 80, inherited: false, value: 'side', used: true },
      { miner: 'html', priority: 50, inherited: false, value: 'own', used: false },
      { miner: 'attribute', priority: 20, inherited: true, value: 'folder', used: false },
    ],
  });
  expect(fields.tags).toMatchObject({
    value: ['trip', 'sand'],
    reason: expect.stringContaining('union'),
  });
});

test('explain says why a file is not indexed', async () => {
  const reasons = {
    '.hidden': /is hidden/,
    'a.tmp': /pattern \*\.tmp in the config/,
    'node_modules/a': /node_modules is left out/,
    'a.meta': /sidecar .* of a$/,
    '../outside': /in no root/,
    late: /not been scanned/,
  };
  const box = library({ a: '' }, { exclude: '*.tmp' });
  await box.scan();
  for (const name of Object.keys(reasons)) box.write(name, '');
  symlinkSync('a', box.at('link'));
  symlinkSync('nowhere', box.at('dangling'));
  const others = { link: /symbolic link/, dangling: /not a regular file/, '.': /a folder/ };
  for (const [name, reason] of Object.entries({ ...reasons, ...others })) {
    expect(await metamine.explain(box.at(name), box.location)).toMatchObject({
      indexed: false,
      reason: expect.stringMatching(reason),
    });
  }
});

test('forget drops a root from the index and the stores, and touches no file', async () => {
  const box = library({ 'x/a': '', 'x/sub/b': '', 'xy/c': '' });
  const file = box.at('../out.json');
  box.config.stores = [{ type: 'json', file }];
  await box.scan([box.at('x'), box.at('xy')]);
  const forget = (name) => metamine.forget(box.at(name), box.location);
  expect(await forget('x/sub')).toMatchObject({ removed: 1, stillIn: box.at('x') });
  expect(await forget('x')).toMatchObject({ removed: 1, stillIn: undefined });
  await expect(forget('x')).rejects.toMatchObject({ code: 'NOT_FOUND' });
  expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject([{ path: box.at('xy/c') }]);
  expect(await box.scan([])).toMatchObject({ seen: 1 });
  expect(existsSync(box.at('x/sub/b'))).toBe(true);
});

test('forget says when a root of the config would bring the folder back', async () => {
  const box = library({ a: '' });
  box.config.roots = [box.tree];
  await box.scan([]);
  expect(await metamine.forget(box.tree, box.location)).toMatchObject({ stillIn: box.tree });
});
