import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Roots } from '../../src/crawl/roots.js';
import { library, metamine, mountTmpfs } from '../api/library.js';
import { eventually } from '../support/sandbox.js';

const statusOf = (box) => metamine.status(box.location);

test.for([
  ['the root', 'drive', 'drive'],
  ['above the root', 'drive/photos', 'drive/photos'],
  ['inside the root', '', 'drive'],
])(
  'strays and a skeleton in a bare mount point change nothing: %s',
  async ([, root, away], context) => {
    const box = library({ 'drive/photos/stray': '' });
    const unmount = mountTmpfs(context, box.at('drive'));
    box.write('drive/photos/a', '');
    await box.scan(box.at(root));
    unmount();
    for (const folders of [[], box.at('drive/photos')])
      expect(await box.scan(folders)).toMatchObject({ removed: 0, offline: [box.at(away)] });
    expect(await box.names()).toEqual(['drive/photos/a']);

    const [, remedy] = /not mounted.* run: (.*)/.exec(await box.ok('status'));
    expect(box.shell(remedy.replaceAll(`--index ${box.index} `, '')).status).toBe(0);
    expect(await box.names()).toEqual(['drive/photos/stray']);
    expect((await statusOf(box)).roots.flatMap(({ outOfReach = [] }) => outOfReach)).toEqual([]);
  },
);

test('another folder at the path of a root is a bare mount point only if its mount is gone', async () => {
  const box = library({ stray: '' });
  const roots = new Roots(box.index);
  const causeWith = async (mountPoint) => {
    roots.all = [{ path: box.tree, identity: '1/1', mountPoint, mounts: {} }];
    return (await roots.absenceAbove(box.tree))?.cause;
  };
  expect([await causeWith(box.home), await causeWith('/')]).toEqual(['unmounted', undefined]);
});

test.each([
  ['itself', 'up/old', 'up/new', 'up/new'],
  ['with its parent', 'up', 'down', 'down/old'],
])(
  'a root that is moved %s stays a root, also for a config that names it',
  async (_, from, to, root) => {
    const box = library({ 'up/old/a': '', 'up/old/deleted': '', 'up/other': '' });
    box.config.roots = [box.at('up/old')];
    await box.scan([]);
    const id = (await box.ids())['up/old/a'];
    rmSync(box.at('up/old/deleted'));
    await metamine.move(box.at(from), box.at(to), box.location);
    expect(await box.ids()).toEqual({ [`${root}/a`]: id });
    expect((await statusOf(box)).roots).toMatchObject([{ path: box.at(root), online: true }]);
    box.write(`${root}/b`, '');
    expect(await box.scan([])).toMatchObject({ seen: 2, offline: [] });
  },
);

test('the daemon goes on watching a root that is moved', async () => {
  const box = library({ 'old/x/a': '' });
  const daemon = await metamine.watch(box.at('old'), box.location);
  onTestFinished(() => daemon.close());
  await daemon.sync();
  await metamine.move(box.at('old'), box.at('new'), box.location);
  expect((await statusOf(box)).daemon.watching).toEqual([box.at('new')]);
  box.write('new/x/b', '');
  await eventually(async () => expect(await box.names()).toEqual(['new/x/a', 'new/x/b']));
});

test.each(['at once', 'after a plain forget', 'with a link left behind'])(
  'kept values follow a library that was copied to another disk: %s',
  async (way) => {
    const box = library({ 'old/x/a.txt': 'a' });
    const [old, fresh] = ['old', 'new'].map(box.at);
    await box.scan(old);
    await metamine.setFields(
      box.at('old/x/a.txt'),
      { client: 'Acme' },
      { ...box.location, to: 'index' },
    );
    cpSync(old, fresh, { recursive: true });
    rmSync(old, { recursive: true });
    if (way === 'with a link left behind') symlinkSync(fresh, old);
    if (way === 'after a plain forget') {
      await box.scan(fresh);
      expect((await box.run('forget', old)).stderr).toMatch(/kept values of 1 file.*--moved-to/);
      expect(await box.ok('status')).toMatch(/kept values of 1 file.*--moved-to/);
    }
    await box.ok('forget', old, '--moved-to', fresh);
    expect(await box.fields()).toEqual({ 'new/x/a.txt': { client: 'Acme' } });
    expect((await statusOf(box)).strandedValues).toBeUndefined();
  },
);

test('a new place that is no folder is refused before anything is forgotten', async () => {
  const box = library({ 'old/a': '' });
  await box.scan(box.at('old'));
  const forgetting = metamine.forget(box.at('old'), { ...box.location, movedTo: box.at('typo') });
  await expect(forgetting).rejects.toMatchObject({ code: 'NOT_FOUND' });
  expect(await box.names()).toEqual(['old/a']);
});
