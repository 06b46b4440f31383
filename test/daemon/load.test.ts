import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import {
  noteMiner,
  QUICK,
  readRecords,
  recordsUntil,
  startDaemon,
  titlesBecome,
} from '../support/daemon.js';
import { eventually, page, sandbox, write } from '../support/sandbox.js';

const statusOf = async (box) => JSON.parse(await box.ok('status', '--json'));

/** Whether an unprivileged namespace can be made, in which mounts and inotify limits are the test's own. */
const canUnshare =
  spawnSync('unshare', ['-Urm', 'sh', '-c', 'echo 9 > /proc/sys/user/max_inotify_watches'])
    .status === 0 && spawnSync('nsenter', ['--version']).status === 0;

test.each(['chokidar', 'inotify'])(
  '%s: an overflow of the kernel queue is answered with a reconcile',
  async (watcher) => {
    const box = sandbox();
    box.write('quiet/a.html', page('old'));
    const [one, two] = [box.write('busy/1', ''), box.write('busy/2', '')];
    const daemon = await startDaemon(box, { args: [box.tree, '--watcher', watcher] });
    daemon.child.kill('SIGSTOP');
    const length = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
    // The kernel merges an event only with the one before it, so two files take turns.
    for (let n = 0; n < length + 100; n++) fs.chmodSync(n % 2 ? one : two, 0o644);
    box.write('quiet/a.html', page('lost'));
    daemon.child.kill('SIGCONT');
    await titlesBecome(box, { 'quiet/a.html': 'lost', 'busy/1': undefined, 'busy/2': undefined });
    await daemon.said('comparing everything');
  },
);

test.runIf(canUnshare).each(['chokidar', 'inotify'])(
  '%s: out of watches, the rest is polled and the sysctl is named',
  async (watcher) => {
    const box = sandbox();
    box.configure({ watch: { ...QUICK, watcher } });
    const names = Array.from({ length: 10 }, (_, n) => `d${n}/a.html`);
    for (const name of names) box.write(name, page('old'));
    const wrapper = [
      'unshare',
      '-Ur',
      'sh',
      '-c',
      'echo 4 > /proc/sys/user/max_inotify_watches && exec "$@"',
      'sh',
    ];
    const daemon = await startDaemon(box, { wrapper });
    await daemon.said('fs.inotify.max_user_watches');
    expect((await statusOf(box)).daemon.polled).toBe(7);
    for (const name of names) box.write(name, page('new'));
    await titlesBecome(box, Object.fromEntries(names.map((name) => [name, 'new'])));
  },
);

test.runIf(canUnshare)(
  'a drive inside a root keeps its records while unmounted, and is picked up again',
  async () => {
    const box = sandbox();
    box.write('k.html', page('k'));
    const [point, drive] = [join(box.tree, 'usb'), join(box.home, 'drive')];
    for (const folder of [point, drive]) fs.mkdirSync(folder);
    const daemon = await startDaemon(box, { wrapper: ['unshare', '-Urm'] });
    const inside = (script) =>
      execFileSync('nsenter', [
        '-t',
        String(daemon.child.pid),
        '-U',
        '-m',
        '--preserve-credentials',
        'sh',
        '-c',
        script,
        'sh',
        drive,
        point,
      ]);
    inside(
      'mount -t tmpfs none "$1" && echo "<title>a</title>" > "$1/a.html" && mount --bind "$1" "$2"',
    );
    await titlesBecome(box, { 'k.html': 'k', 'usb/a.html': 'a' });
    inside('umount "$2"');
    await daemon.said('offline');
    await box.ok('sync');
    await titlesBecome(box, { 'k.html': 'k', 'usb/a.html': 'a' });
    inside('mv "$1/a.html" "$1/b.html" && mount --bind "$1" "$2"');
    await titlesBecome(box, { 'k.html': 'k', 'usb/b.html': 'a' });
  },
);

test('the periodic reconcile finds a change that raises no event', async () => {
  const box = sandbox();
  box.configure({ watch: { reconcile: 0.2 } });
  const outside = join(box.home, 'link.html');
  fs.linkSync(box.write('a.html', page('old')), outside);
  await startDaemon(box);
  write(outside, page('new'));
  await titlesBecome(box, { 'a.html': 'new' });
});

test('live changes go ahead of the first scan, also in the folder that it is working on', async () => {
  const box = sandbox();
  const release = join(box.home, 'release');
  const slow = `if (!fs.existsSync(${JSON.stringify(release)}) && file.name.startsWith('old')) await new Promise((done) => setTimeout(done, 200));`;
  const note = noteMiner(box, slow);
  box.configure({ miners: note.miners });
  for (let n = 0; n < 2000; n++) box.write(`old${n}.html`, page('old'));
  await startDaemon(box, { wait: false });
  await eventually(() => expect(note.mined()).not.toHaveLength(0));
  box.write('live.html', page('live'));
  fs.rmSync(join(box.tree, 'old999.html'));
  const early = await recordsUntil(box, (records) => expect(records['live.html']).toBeDefined());
  expect(Object.keys(early).length).toBeLessThan(1000);
  write(release, '');
  await box.ok('sync');
  const records = await readRecords(box.index, box.tree);
  expect(Object.keys(records)).toHaveLength(2000);
  expect(records['old999.html']).toBeUndefined();
});

test('a log that keeps growing starves nothing, and is right once it settles', async () => {
  const box = sandbox();
  const note = noteMiner(box);
  box.configure({ miners: note.miners });
  const log = box.write('server.log', '');
  await startDaemon(box);
  let writes = 0;
  const timer = setInterval(() => fs.appendFileSync(log, `line ${writes++}\n`), 5);
  onTestFinished(() => clearInterval(timer));
  box.write('a.html', page('a'));
  await titlesBecome(box, { 'a.html': 'a', 'server.log': undefined });
  await eventually(() => expect(writes).toBeGreaterThan(200));
  clearInterval(timer);
  await recordsUntil(box, (records) =>
    expect(records['server.log'].size).toBe(fs.statSync(log).size),
  );
  expect(note.mined().length).toBeLessThan(writes / 10);
});

test('a file that kills the whole process is quarantined at the next start', async () => {
  const box = sandbox();
  const note = noteMiner(
    box,
    `if (file.name === 'bomb.html') process.kill(process.pid, 'SIGKILL');`,
  );
  box.configure({ miners: note.miners });
  for (const name of ['a', 'bomb', 'c']) box.write(`${name}.html`, page(name));
  expect((await box.run('watch', box.tree)).signal).toBe('SIGKILL');
  const second = await startDaemon(box);
  const records = await titlesBecome(box, { 'a.html': 'a', 'bomb.html': 'bomb', 'c.html': 'c' });
  expect(records['bomb.html'].errors).toEqual([
    { miner: 'note', message: expect.stringContaining('quarantined') },
  ]);
  expect((await statusOf(box)).failed).toBe(1);
  second.child.kill('SIGKILL');
  await second.done;
  const tries = note.mined().length;
  await startDaemon(box);
  expect(note.mined()).toHaveLength(tries);
});

test('auto takes chokidar for a small tree, and inotify once it has grown large', async () => {
  const box = sandbox();
  await startDaemon(box);
  expect((await statusOf(box)).daemon.watcher).toBe('chokidar');
  const many = join(box.home, 'many');
  fs.mkdirSync(many);
  for (let n = 0; n <= 20_000; n++) fs.writeFileSync(join(many, String(n)), '');
  fs.renameSync(many, join(box.tree, 'many'));
  await eventually(async () =>
    expect((await statusOf(box)).daemon).toMatchObject({
      watcher: 'inotify',
      busy: false,
      queue: 0,
    }),
  );
  box.write('many/a.html', page('a'));
  await eventually(async () => expect((await statusOf(box)).records).toBe(20_002));
});
