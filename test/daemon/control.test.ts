import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { status, watch } from '../../src/index.js';
import { readRecords, recordsUntil, startDaemon, titlesBecome } from '../support/daemon.js';
import { eventually, page, sandbox, write } from '../support/sandbox.js';
import { updateIndex } from '../support/update-index.js';

const statusOf = async (box) => JSON.parse(await box.ok('status', '--json'));

test('sync returns once a change is in the index and the stores, even one that no watcher has seen', async () => {
  const box = sandbox();
  const file = join(box.home, 'meta.json');
  box.configure({
    watch: { watcher: 'poll', poll: 1000, quiet: 1000 },
    stores: [{ type: 'json', file }],
  });
  const daemon = await startDaemon(box);
  box.write('a.html', page('a'));
  await box.ok('sync');
  expect(Object.keys(await box.records())).toEqual(['a.html']);
  expect(JSON.parse(fs.readFileSync(file, 'utf8'))).toHaveLength(1);
  expect(await statusOf(box)).toMatchObject({
    roots: [{ path: box.tree, online: true, records: 1 }],
    stores: [{ name: `json ${file}`, lag: 0 }],
    daemon: {
      pid: daemon.child.pid,
      watcher: 'poll',
      paused: false,
      queue: 0,
      watching: [box.tree],
    },
  });
  expect(fs.statSync(join(box.index, 'control.sock')).mode & 0o777).toBe(0o600);
});

test('pause holds changes back until resume, and a paused daemon still stops', async () => {
  const box = sandbox();
  const daemon = await startDaemon(box);
  await box.ok('pause');
  box.write('a.html', page('a'));
  await eventually(async () =>
    expect((await statusOf(box)).daemon).toMatchObject({ paused: true, queue: 1 }),
  );
  expect(await box.records()).toEqual({});
  await box.ok('resume');
  await titlesBecome(box, { 'a.html': 'a' });
  await box.ok('pause');
  box.write('b.html', page('b'));
  daemon.child.kill('SIGTERM');
  expect((await daemon.done).code).toBe(0);
});

test('scan and forget hand their work to the daemon, and a second daemon is refused', async () => {
  const box = sandbox();
  const daemon = await startDaemon(box, { args: [box.tree, '--json'] });
  const other = join(box.home, 'other');
  write(join(other, 'o.html'), page('o'));
  expect(JSON.parse(await box.ok('scan', other, '--json'))).toMatchObject({ seen: 1, mined: 1 });
  await box.ok('forget', other);
  await eventually(() =>
    expect(daemon.events().map(({ type }) => type)).toEqual(['add', 'remove']),
  );
  expect(await box.run('scan', join(box.home, 'nowhere'))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no such folder'),
  });
  expect(await box.run('watch', box.tree)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`process ${daemon.child.pid}`),
  });
  expect(await box.run('scan', '--rebuild')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('stop it'),
  });
});

test('after a kill, the socket that is left counts as no daemon', async () => {
  const box = sandbox();
  const daemon = await startDaemon(box);
  daemon.child.kill('SIGKILL');
  await daemon.done;
  expect((await statusOf(box)).daemon).toBeNull();
  for (const command of ['sync', 'pause', 'resume']) {
    expect(await box.run(command)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no daemon is running'),
    });
  }
  box.write('a.html', page('a'));
  expect(await box.scan()).toMatchObject({ mined: 1 });
});

test('SIGHUP applies a changed config, and keeps the old one if the new is invalid', async () => {
  const box = sandbox();
  box.configure({ roots: [box.tree] });
  box.write('a.html', page('a', '<meta name="client" content="Acme">'));
  const other = join(box.home, 'other');
  const added = write(join(other, 'o.html'), page('o'));
  const daemon = await startDaemon(box, { args: [] });
  box.configure({ roots: [box.tree, other], fields: { client: 'text' } });
  daemon.child.kill('SIGHUP');
  await recordsUntil(box, (records) =>
    expect([records['a.html'].fields.client, records[added]?.fields.title]).toEqual(['Acme', 'o']),
  );

  box.configure({ rots: [] });
  daemon.child.kill('SIGHUP');
  await daemon.said('did you mean roots?; the old config stays');
  box.configure({
    miners: { odd: { module: write(join(box.home, 'odd.mjs'), 'export default 3') } },
  });
  daemon.child.kill('SIGHUP');
  await daemon.said('must be a function');
  write(added, page('still watched'));
  await titlesBecome(box, { 'a.html': 'a', [added]: 'still watched' });
});

test('a root of the config that appears later is picked up', async () => {
  const box = sandbox();
  const root = join(box.tree, 'later');
  box.configure({ roots: [root] });
  await (await startDaemon(box, { args: [] })).said('offline');
  box.write('later/a.html', page('a'));
  await titlesBecome(box, { 'later/a.html': 'a' });
});

test('the library reports typed changes, also with an index path too long for a socket', async () => {
  const box = sandbox();
  const location = { index: join(box.home, 'x'.repeat(150)), config: {} };
  const [a, b] = [box.write('a.html', page('one')), join(box.tree, 'b.html')];
  const daemon = await watch(box.tree, location);
  onTestFinished(() => daemon.close());
  const changes = [];
  daemon.on('change', (change) => changes.push(change));
  for (const change of [
    () => undefined,
    () => write(a, page('two')),
    () => fs.renameSync(a, b),
    () => fs.rmSync(b),
  ]) {
    const count = changes.length;
    change();
    await eventually(() => expect(changes.length).toBeGreaterThan(count));
  }
  expect(changes).toMatchObject([
    { type: 'add', path: a, record: { id: 1, fields: { title: 'one' } } },
    { type: 'update', path: a, record: { id: 1, fields: { title: 'two' } } },
    { type: 'move', path: b, from: a, record: { id: 1 } },
    { type: 'remove', path: b, id: 1 },
  ]);
  expect((await status(location)).daemon.pid).toBe(process.pid);
  await daemon.close();
  expect((await status(location)).daemon).toBeNull();
});

test('a copy that metamine calls a move gets the id, even after the daemon took it for a new file', async () => {
  const box = sandbox();
  const [from, to] = [box.write('a.html', page('a')), join(box.tree, 'b.html')];
  await startDaemon(box);
  const { id } = (await readRecords(box.index, box.tree))['a.html'];
  fs.cpSync(from, to, { preserveTimestamps: true });
  await titlesBecome(box, { 'a.html': 'a', 'b.html': 'a' });
  fs.rmSync(from);
  await titlesBecome(box, { 'b.html': 'a' });
  await updateIndex([], { index: box.index, config: {}, moves: [{ from, to }] });
  expect((await readRecords(box.index, box.tree))['b.html'].id).toBe(id);
});
