import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { noteMiner, QUICK, readRecords, startDaemon, titlesBecome } from '../support/daemon.js';
import { eventually, page, PROJECT, sandbox } from '../support/sandbox.js';

/** A sandbox in whose commands these folders of the tree are mounts, each with a page `a.html`. */
function withMounts(names, type = 'fuse.sshfs') {
  const box = sandbox();
  const at = (name) => join(box.tree, name);
  const mounts = names.map((name, n) => ({ point: at(name), type, fifo: `${box.home}/fifo${n}` }));
  const mainThreadLog = join(box.home, 'main-thread.log');
  fs.writeFileSync(mainThreadLog, '');
  for (const name of names) box.write(`${name}/a.html`, page('old'));
  execFileSync(
    'mkfifo',
    mounts.map(({ fifo }) => `${fifo}.idle`),
  );
  Object.assign(box.env, {
    NODE_OPTIONS: `--require ${JSON.stringify(join(PROJECT, 'test/support/hanging-mounts.cjs'))}`,
    HANGING_MOUNTS: JSON.stringify({ mounts, tree: box.tree, mainThreadLog }),
  });
  box.configure({ watch: QUICK });
  return {
    ...{ box, at, mounts },
    titles: (title) => Object.fromEntries(names.map((name) => [`${name}/a.html`, title])),
    hang: () => mounts.forEach(({ fifo }) => fs.renameSync(`${fifo}.idle`, fifo)),
    recover() {
      for (const { fifo } of mounts) {
        const writer = fs.openSync(fifo, 'r+');
        onTestFinished(() => fs.closeSync(writer));
        fs.rmSync(fifo);
      }
    },
    mainThreadCalls: () => fs.readFileSync(mainThreadLog, 'utf8'),
  };
}

const statusOf = async (box) => JSON.parse(await box.ok('status', '--json'));
const silent = (path) => ({ path, cause: 'silent' });

test('more hung roots than Node has threads hold up only themselves, and are picked up again', async () => {
  const names = ['n1', 'n2', 'n3', 'n4', 'n5'];
  const { box, at, titles, hang, recover, mainThreadCalls } = withMounts(names);
  box.write('local/l.html', page('l'));
  const daemon = await startDaemon(box, { args: [...names, 'local'].map(at) });
  hang();
  for (const name of names) box.write(`${name}/a.html`, page('new'));
  await daemon.said('does not answer');
  fs.renameSync(at('local/l.html'), at('local/moved.html'));
  await titlesBecome(box, { ...titles('old'), 'local/moved.html': 'l' });
  await box.ok('sync');
  expect((await statusOf(box)).roots).toMatchObject([
    ...names.map((name) => ({ online: false, records: 1, outOfReach: [silent(at(name))] })),
    { online: true },
  ]);
  recover();
  await titlesBecome(box, { ...titles('new'), 'local/moved.html': 'l' });
  await daemon.said('online again');
  expect(mainThreadCalls()).toBe('');
});

test('a watched mount inside a root, hung from the start, holds up neither its folder nor a stop', async () => {
  const { box, at, hang } = withMounts(['usb'], 'fuseblk');
  box.write('l.html', page('l'));
  hang();
  const daemon = await startDaemon(box);
  box.write('usb.html', page('beside'));
  await titlesBecome(box, { 'l.html': 'l', 'usb.html': 'beside' });
  expect(await box.ok('status')).toContain(`${at('usb')} does not answer`);
  daemon.child.kill('SIGTERM');
  expect((await daemon.done).code).toBe(0);
});

test('a new root that hangs at the start, behind a link, becomes a root when it answers', async () => {
  const { box, at, hang, recover } = withMounts(['nas'], 'fuseblk');
  box.write('local/l.html', page('l'));
  fs.symlinkSync(at('nas'), at('local/link'));
  hang();
  await startDaemon(box, { args: [at('local'), at('local/link')] });
  expect((await statusOf(box)).daemon.notAnswering).toEqual([at('nas')]);
  recover();
  await titlesBecome(box, { 'local/l.html': 'l', 'nas/a.html': 'old' });
  box.write('nas/a.html', page('watched'));
  await titlesBecome(box, { 'local/l.html': 'l', 'nas/a.html': 'watched' });
});

test('a mount that hangs in the middle of a read ends no scan, and its file is not blamed', async () => {
  const { box, at, mounts, recover } = withMounts(['nas']);
  box.write('l.html', page('l'));
  await box.scan();
  const [{ fifo }] = mounts;
  const hangs = `if (file.name === 'a.html' && fs.existsSync('${fifo}.idle')) {
    fs.renameSync('${fifo}.idle', '${fifo}');
    fs.statSync(file.path);
  }`;
  box.configure({ miners: noteMiner(box, hangs).miners, limits: { timeout: 2 } });
  box.write('nas/a.html', page('new'));
  box.write('l.html', page('changed'));
  expect(await box.run('scan')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(`${at('nas')} is offline`),
  });
  await titlesBecome(box, { 'l.html': 'changed', 'nas/a.html': 'old' });
  expect((await statusOf(box)).roots).toMatchObject([
    { online: true, outOfReach: [silent(at('nas'))] },
  ]);
  recover();
  await box.scan();
  const { fields, errors } = (await readRecords(box.index, box.tree))['nas/a.html'];
  expect([fields.title, errors]).toEqual(['new', []]);
});

test('a hung root of the config holds up no command on a local file', async () => {
  const { box, at, hang } = withMounts(['nas']);
  box.configure({ roots: [at('nas'), at('local')] });
  const file = box.write('local/l.html', page('local title'));
  hang();
  expect(await box.ok('show', file)).toContain('local title');
});

test('a network FUSE mount is polled, and a local one is watched', async () => {
  for (const [type, polled] of [
    ['fuse.rclone', 1],
    ['fuseblk', 0],
  ]) {
    const { box } = withMounts(['mount'], type);
    await startDaemon(box);
    await eventually(async () => expect((await statusOf(box)).daemon.polled).toBe(polled));
  }
});
