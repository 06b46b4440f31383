import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startDaemon } from '../support/daemon.js';
import { datagramSocket } from '../support/libc.js';
import { COMMAND, eventually, page, PROJECT, sandbox } from '../support/sandbox.js';

const has = (command) => spawnSync(command, ['--version']).status === 0;

function notifySocket(address) {
  const received = datagramSocket(address);
  return (pattern) => eventually(() => expect(received()).toMatch(pattern));
}

test.each(['path', 'abstract'])(
  'readiness, watchdog, reload and stop reach a real %s socket',
  async (kind) => {
    const box = sandbox();
    const address = `${kind === 'abstract' ? '@' : ''}${join(box.home, 'notify')}`;
    const heard = notifySocket(address);
    const daemon = await startDaemon(box, {
      env: { NOTIFY_SOCKET: address, WATCHDOG_USEC: '150000' },
    });
    await heard(/READY=1\n[^]*WATCHDOG=1\n[^]*WATCHDOG=1\n/);
    daemon.child.kill('SIGHUP');
    await heard(/RELOADING=1\nMONOTONIC_USEC=\d+\n[^]*READY=1\n/);
    daemon.child.kill('SIGTERM');
    await heard(/STOPPING=1\n/);
    expect((await daemon.done).code).toBe(0);
  },
);

test('in the journal a log line is plain text with its priority', async () => {
  const box = sandbox();
  box.write('a.html', page('a'));
  box.configure({ roots: [box.tree, join(box.home, 'gone\n\x1b[2J')] });
  const log = join(box.home, 'journal');
  const fd = fs.openSync(log, 'w');
  const { dev, ino } = fs.fstatSync(fd);
  const env = { ...box.env, JOURNAL_STREAM: `${dev}:${ino}` };
  const child = spawn(process.execPath, [COMMAND, 'watch'], {
    env,
    stdio: ['ignore', 'ignore', fd],
  });
  onTestFinished(() => new Promise((done) => child.on('close', done).kill('SIGKILL')));
  fs.closeSync(fd);
  await eventually(() =>
    expect(fs.readFileSync(log, 'utf8')).toMatch(/^<6>the index is current \(seen=1, mined=1, /m),
  );
  expect(fs.readFileSync(log, 'utf8')).toContain(
    `<4>offline; its records are kept (path=${box.home}/gone\\n\\x1b[2J)\n`,
  );
});

test('service install writes units that keep odd paths as text', async () => {
  const box = sandbox();
  const config = box.configure({});
  await box.ok('service', 'install', join(box.home, 'my "100%" $HOME\nphotos'));
  const unit = fs.readFileSync(join(box.home, '.config/systemd/user/metamine.service'), 'utf8');
  expect(unit).toContain(
    ` watch "${box.home}/my \\"100%%\\" $$HOME\\x0aphotos" --index ${box.index} --config ${config}\n`,
  );
  expect(unit).toContain(COMMAND);
  expect(unit).toContain('ExecReload=/bin/kill -HUP $MAINPID');
});

test.runIf(has('systemd-analyze'))(
  'systemd accepts the shipped and the installed units',
  async () => {
    const box = sandbox();
    await box.ok('service', 'install', join(box.home, 'my "100%" $HOME\nphotos'));
    for (const folder of [join(PROJECT, 'systemd'), join(box.home, '.config/systemd/user')]) {
      const units = fs.readdirSync(folder).filter((name) => /\.(service|timer)$/.test(name));
      const { status, stderr } = spawnSync(
        'systemd-analyze',
        ['verify', ...units.map((name) => join(folder, name))],
        { encoding: 'utf8' },
      );
      expect({
        status,
        about: stderr.split('\n').filter((line) => line.includes('metamine')),
      }).toEqual({ status: 0, about: [] });
    }
  },
);
