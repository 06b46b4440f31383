import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WarnOnce } from '../../src/daemon/warn-once.js';
import { library, metamine } from '../api/library.js';
import { recordsUntil, startDaemon, titlesBecome } from '../support/daemon.js';
import { datagramSocket } from '../support/libc.js';
import { eventually, jsonLines, page, sandbox } from '../support/sandbox.js';

const statusOf = async (box) => JSON.parse(await box.ok('status', '--json'));

test.each(['', 'index.mdb'])('the daemon exits with 1 when index/%s is deleted', async (name) => {
  const box = sandbox();
  const daemon = await startDaemon(box);
  fs.rmSync(join(box.index, name), { recursive: true });
  expect(await daemon.done).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('was deleted'),
  });
});

test('a daemon that cannot write says so in status and to systemd, and its log stays JSON', async () => {
  const box = sandbox();
  const address = join(box.home, 'notify');
  const notified = datagramSocket(address);
  // With the signal ignored, a write past the limit fails as one on a full disk does.
  const wrapper = ['sh', '-c', 'trap "" XFSZ; ulimit -S -f 1000; exec "$@"', 'sh'];
  const daemon = await startDaemon(box, { wrapper, env: { NOTIFY_SOCKET: address } });
  const noise = (n) => Array.from({ length: 200 }, (_, k) => Math.sin(n * 200 + k)).join(' ');
  for (let n = 0; n < 400; n++) box.write(`../many/${n}.html`, page(noise(n)));
  fs.renameSync(join(box.home, 'many'), join(box.tree, 'many'));
  await eventually(() => expect(notified()).toMatch(/STATUS=Not indexing: cannot write/));
  expect(await box.ok('status')).toMatch(/daemon +failing[^]*error +cannot write/);
  fs.rmSync(join(box.tree, 'many'), { recursive: true });
  await eventually(() => expect(notified()).toMatch(/Not indexing[^]*STATUS=Watching/));
  expect((await statusOf(box)).daemon.error).toBeUndefined();
  expect(jsonLines(daemon.output.stderr).at(-1).msg).toBe('indexing again');
});

test('what root makes in the index of another user belongs to that user', async (context) => {
  const box = library({ 'a.txt': 'a' });
  box.config.stores = [{ type: 'json', file: join(box.index, 'out/meta.json') }];
  fs.mkdirSync(box.index);
  try {
    fs.chownSync(box.index, 54_321, 54_321);
  } catch {
    context.skip('only root can act as two users');
  }
  const foreign = () =>
    fs
      .readdirSync(box.index, { recursive: true })
      .filter((name) => fs.lstatSync(join(box.index, name)).uid !== 54_321);
  await metamine.setFields(box.at('a.txt'), { client: 'Acme' }, { ...box.location, to: 'index' });
  expect(foreign()).toEqual([]);
  await box.scan(box.tree, { rebuild: true });
  expect(foreign()).toEqual([]);
  const daemon = await metamine.watch(box.tree, box.location);
  onTestFinished(() => daemon.close());
  await daemon.sync();
  expect(foreign()).toEqual([]);
});

test('status does not call a root offline that the caller may not enter', async () => {
  const box = library({ 'private/photos/a': '' });
  await box.scan(box.at('private/photos'));
  fs.chmodSync(box.at('private'), 0);
  onTestFinished(() => fs.chmodSync(box.at('private'), 0o700));
  const { stdout } = box.unprivileged('metamine status');
  expect(stdout).toContain('cannot be entered by this user');
  expect(stdout).not.toContain('offline');
});

test('events that reach watched files through a pipe come to rest, and other logs are still reported', async () => {
  const box = sandbox();
  const outputs = ['one', 'two "2".log'].map((name) => box.write(name, ''));
  const log = box.write('server.log', '');
  const daemon = await startDaemon(box, { args: [box.tree, '--json'] });
  daemon.child.stdout.on('data', (text) =>
    outputs.forEach((file) => fs.appendFileSync(file, text)),
  );
  const sizesOf = (file) =>
    daemon.events().flatMap(({ path, record }) => (path === file ? record.size : []));
  for (let size = 1; size <= 5; size++) {
    fs.appendFileSync(log, 'x');
    await eventually(() => expect(sizesOf(log)).toContain(size));
  }
  const found = () =>
    jsonLines(daemon.output.stderr).filter(({ msg }) => /change events/.test(msg));
  await eventually(() =>
    expect(
      found()
        .map(({ path }) => path)
        .sort(),
    ).toEqual(outputs),
  );
  await box.ok('sync');
  const count = daemon.events().length;
  for (const file of outputs) fs.appendFileSync(file, '\n');
  await recordsUntil(box, ({ one }) => expect(one.size).toBe(fs.statSync(outputs[0]).size));
  await box.ok('sync');
  expect(daemon.events()).toHaveLength(count);
});

test.each(['chokidar', 'inotify'])(
  '%s: an overflow is noticed when its first event ends the watch of the rest',
  async (watcher) => {
    const box = sandbox();
    box.write('quiet/a.html', page('old'));
    const [one, two] = [box.write('busy/1', ''), box.write('busy/2', '')];
    const daemon = await startDaemon(box, { args: [box.tree, '--watcher', watcher] });
    daemon.child.kill('SIGSTOP');
    fs.chmodSync(join(box.tree, 'busy'), 0o775);
    const length = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
    for (let n = 0; n < length + 100; n++) fs.chmodSync(n % 2 ? one : two, 0o644);
    box.write('quiet/a.html', page('lost'));
    daemon.child.kill('SIGCONT');
    await titlesBecome(box, { 'quiet/a.html': 'lost', 'busy/1': undefined, 'busy/2': undefined });
  },
);

test.each([
  ['linux', /sysctl fs.inotify.max_user_instances/],
  ['darwin', /macOS .* 4,096 folders/],
])('out of watches on %s, the advice fits the system', (platform, advice) => {
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  onTestFinished(() => spy.mockRestore());
  const said = [];
  const warnings = new WarnOnce({ warn: (_, message) => said.push(message) });
  warnings.unwatchable('/x', Object.assign(new Error('too many'), { code: 'EMFILE' }));
  expect(said).toEqual([expect.stringMatching(advice)]);
});
