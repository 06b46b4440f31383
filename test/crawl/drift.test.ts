import { linkSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { FolderWork, PassState } from '../../src/crawl/pass-state.js';
import { Roots } from '../../src/crawl/roots.js';
import { THREADS } from '../../src/workers/pool.js';
import { library, mountTmpfs } from '../api/library.js';
import { noteMiner, startDaemon, titlesBecome } from '../support/daemon.js';
import { eventually, page, sandbox, write } from '../support/sandbox.js';

/** Makes files named `slow…` wait in their miner until `release` is called. */
function holdSlowFiles(box) {
  const signal = join(box.home, 'released');
  const { miners, mined } = noteMiner(
    box,
    `while (file.name.startsWith('slow') && !fs.existsSync('${signal}'))
       await new Promise((resolve) => setTimeout(resolve, 10));`,
  );
  box.configure({ miners });
  return {
    held: () => eventually(() => expect(mined().join()).toContain('slow')),
    release: () => write(signal, ''),
  };
}

/** A scanned tree in which the first file has a kept title. */
async function withKeptTitle(first, ...others) {
  const box = library(Object.fromEntries([first, ...others].map((name) => [name, 'text'])));
  await box.scan();
  await box.ok('set', box.at(first), 'title=Kept', '--to', 'index');
  return { ...box, was: await box.ids() };
}

test('a pass that lost writes, as to a full disk, marks no folder as done', () => {
  const written = [];
  const run = new PassState({ add: ({ folder }) => written.push(folder) });
  const [before, after] = ['/before', '/after'].map((folder) => new FolderWork(run, folder, 1));
  before.end();
  run.fail(new Error('the disk is full'));
  after.end();
  expect(written).toEqual(['/before']);
});

test('a folder that is forgotten during its scan stays forgotten', async () => {
  const box = sandbox();
  const { held, release } = holdSlowFiles(box);
  const other = join(box.home, 'other');
  box.write('a.html', page('A'));
  write(join(other, 'b.html'), page('B'));
  await box.ok('scan', box.tree, other);
  write(join(other, 'slow.html'), page('Slow'));
  const daemon = await startDaemon(box, { args: [], wait: false });
  await held();
  await box.ok('forget', other);
  release();
  await daemon.said('the index is current');
  expect(Object.keys(await box.records())).toEqual(['a.html']);
});

test('a root within a root is still scanned when the outer one gets an attribute file meanwhile', async () => {
  const box = sandbox();
  const { held, release } = holdSlowFiles(box);
  box.write('a.html', page('A'));
  box.write('.notes/slow.html', page('Slow'));
  const args = [box.tree, join(box.tree, '.notes')];
  const daemon = await startDaemon(box, { args, wait: false });
  await held();
  box.write('.album', 'Trips');
  await eventually(async () => expect((await box.records())['a.html'].fields.album).toBe('Trips'));
  release();
  await daemon.said('the index is current');
  await titlesBecome(box, { 'a.html': 'A', '.notes/slow.html': 'Slow' });
});

test('the daemon shows a write under every hard link', async () => {
  const box = sandbox();
  const path = box.write('x/a.html', page('Old'));
  mkdirSync(join(box.tree, 'y'));
  linkSync(path, join(box.tree, 'y/b.html'));
  await startDaemon(box);
  write(path, page('New'));
  await titlesBecome(box, { 'x/a.html': 'New', 'y/b.html': 'New' });
});

test('hard links in a renamed folder keep their own ids and kept values', async () => {
  const box = await withKeptTitle('old/a');
  for (const name of ['b', 'c']) linkSync(box.at('old/a'), box.at(`old/${name}`));
  await box.scan();
  const was = await box.ids();
  renameSync(box.at('old'), box.at('new'));
  await box.scan();
  expect(Object.values(await box.ids())).toEqual(Object.values(was));
  expect(await box.fields()).toEqual({ 'new/a': { title: 'Kept' }, 'new/b': {}, 'new/c': {} });
});

test('of two new links to a moved file only one gets its kept values', async () => {
  const box = await withKeptTitle('a');
  linkSync(box.at('a'), box.at('b'));
  renameSync(box.at('a'), box.at('c'));
  await box.scan();
  expect(Object.values(await box.fields()).filter(({ title }) => title)).toHaveLength(1);
});

test('values go with a renamed folder, not to a new file of the same name in its old place', async () => {
  const box = await withKeptTitle('card/IMG_1');
  renameSync(box.at('card'), box.at('last-year'));
  box.write('card/IMG_1', 'another');
  await box.scan();
  expect(await box.fields()).toEqual({ 'card/IMG_1': {}, 'last-year/IMG_1': { title: 'Kept' } });
  expect((await box.ids())['last-year/IMG_1']).toBe(box.was['card/IMG_1']);
});

test('a file that is moved over another brings its kept values', async () => {
  const box = await withKeptTitle('a', 'b');
  renameSync(box.at('a'), box.at('b'));
  await box.scan();
  expect([await box.fields(), await box.ids()]).toEqual([
    { b: { title: 'Kept' } },
    { b: box.was.a },
  ]);
});

test('a drive first seen by a scan that was killed keeps its records when it is away', async (context) => {
  const box = library();
  const { held, release } = holdSlowFiles(box);
  const unmount = mountTmpfs(context, box.at('drive'));
  box.write('drive/a.html', page('A'));
  box.write('slow.html', page('Slow'));
  const scan = box.start(['scan', box.tree]);
  await held();
  await titlesBecome(box, { 'drive/a.html': 'A' });
  scan.child.kill('SIGKILL');
  await scan.done;
  release();
  unmount();
  expect(await box.scan()).toMatchObject({ removed: 0, offline: [box.at('drive')] });
});

test('a mount point that is gone is offline where desktops mount drives, and deleted elsewhere', async () => {
  const roots = new Roots(sandbox().index);
  const [drive, subvolume] = ['/run/media/no one/CARD', '/no such/subvolume'];
  roots.all = [{ path: '/', identity: '', mounts: { [drive]: '1/1', [subvolume]: '2/2' } }];
  expect(await roots.offlineAbove(`${drive}/DCIM`)).toBe(drive);
  expect(await roots.offlineAbove(subvolume)).toBeUndefined();
});

test.each(['missing', 'empty'])(
  'a rebuild leaves in a store the items of a root that is %s',
  async (state) => {
    const box = library({ a: '', b: '' });
    const file = join(box.home, 'meta.json');
    const stored = () => JSON.parse(readFileSync(file, 'utf8')).map(({ path }) => basename(path));
    box.config.stores = [{ type: 'json', file }];
    await box.scan();
    renameSync(box.tree, box.at('../away'));
    if (state === 'empty') mkdirSync(box.tree);
    expect(await box.scan([], { rebuild: true })).toMatchObject({ offline: [box.tree] });
    await box.scan([]);
    expect(stored()).toEqual(['a', 'b']);
    renameSync(box.at('../away'), box.tree);
    rmSync(box.at('b'));
    await box.scan([]);
    expect(stored()).toEqual(['a']);
  },
);

test('a file that hangs its miner holds one worker, however often it changes', async () => {
  const box = sandbox();
  const { miners, mined } = noteMiner(box, `while (file.name === 'hangs');`);
  box.configure({ miners, limits: { timeout: 600 } });
  await startDaemon(box);
  for (let times = 1; times <= THREADS; times++) {
    box.write('hangs', `${times}`);
    await eventually(() => expect(mined()).toHaveLength(times));
  }
  box.write('a.html', page('A'));
  await titlesBecome(box, { 'a.html': 'A' });
});

test('live changes go on while a file hangs in every worker', async () => {
  const box = sandbox();
  const { miners, mined } = noteMiner(box, `while (file.name.startsWith('hangs'));`);
  box.configure({ miners, limits: { timeout: 600 } });
  await startDaemon(box);
  for (let count = 1; count <= THREADS; count++) {
    box.write(`hangs${count}`, 'x');
    await eventually(() => expect(mined()).toHaveLength(count));
  }
  box.write('a.html', page('A'));
  await titlesBecome(box, { 'a.html': 'A' });
});
