import { chmodSync, existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { status } from '../../src/index.js';
import { startDaemon } from '../support/daemon.js';
import { clientOf } from '../support/http.js';
import { eventually, page, sandbox, write } from '../support/sandbox.js';

async function startServe(box, args, options) {
  const server = box.start(['serve', '--json', ...args], options);
  const link = await eventually(() => JSON.parse(server.output.stdout));
  return { ...server, ...clientOf(link) };
}

const finds = (server, q) =>
  eventually(async () => expect((await server.json(`/api/search?q=${q}`)).total).toBe(1));

test('serve indexes a folder, gives way to a daemon, and takes over again', async () => {
  const box = sandbox();
  box.configure({ text: false });
  box.write('a.html', page('First'));
  const server = await startServe(box, [box.tree, '--port', '0']);
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  await finds(server, 'first');

  const other = join(box.home, 'other');
  write(join(other, 'b.html'), page('Second'));
  const daemon = await startDaemon(box, { args: [other] });
  await finds(server, 'second');
  await eventually(async () =>
    expect((await status({ index: box.index, config: {} })).daemon).toMatchObject({
      pid: daemon.child.pid,
      watching: [other, box.tree],
    }),
  );
  daemon.child.kill('SIGHUP');
  await daemon.said('the config was reloaded');
  box.write('c.html', page('Third'));
  await finds(server, 'third');

  daemon.child.kill('SIGTERM');
  await daemon.done;
  box.write('d.html', page('Fourth'));
  await finds(server, 'fourth');
  server.child.kill('SIGINT');
  const { code, stderr } = await server.done;
  expect(code).toBe(0);
  expect(stderr).not.toContain(server.token);
});

test('the daemon serves as its config says, and serve then prints and opens its link', async () => {
  const box = sandbox();
  box.configure({ text: false, serve: { port: 0, readOnly: true } });
  box.write('a.html', page('First'));
  const daemon = await startDaemon(box);
  await daemon.said('serving the web page');

  const opener = write(join(box.home, 'bin/xdg-open'), '#!/bin/sh\necho "$@" > "$HOME/opened"\n');
  chmodSync(opener, 0o755);
  const joined = await box.start(['serve', '--open'], { env: { PATH: join(box.home, 'bin') } })
    .done;
  expect([joined.code, joined.stdout]).toEqual([0, daemon.output.stdout]);
  const [link, url, token] = /^(http:.*)\/#token=(.+)$/m.exec(joined.stdout);
  const server = clientOf({ url, token });
  expect(daemon.output.stderr).not.toContain(server.token);
  expect((await server.json('/api/status')).readOnly).toBe(true);
  const file = join(box.index, 'serve.html');
  await eventually(() => expect(readFileSync(join(box.home, 'opened'), 'utf8')).toBe(`${file}\n`));
  expect([statSync(file).mode & 0o777, readFileSync(file, 'utf8').includes(link)]).toEqual([
    0o600,
    true,
  ]);

  const taken = await box.run('serve', '--port', new URL(server.url).port);
  expect([taken.code, taken.stderr]).toEqual([1, expect.stringContaining('another program uses')]);

  // A program gets a server of its own, though the config names the port that the daemon has.
  box.configure({ text: false, serve: { port: Number(new URL(url).port) } });
  const own = await startServe(box, []);

  box.configure({ text: false, serve: { daemon: false, port: Number(new URL(url).port) } });
  daemon.child.kill('SIGHUP');
  await daemon.said('the config was reloaded');
  await finds(own, 'first');
  await eventually(() => expect(server.ask('/')).rejects.toThrow('ECONNREFUSED'));
  daemon.child.kill('SIGTERM');
  expect((await daemon.done).stderr.match(/serving the web page/g)).toHaveLength(1);
});

test('the token stays out of the journal', async () => {
  const box = sandbox();
  const journal = join(box.home, 'journal');
  const script = 'exec >"$HOME/journal"; JOURNAL_STREAM=$(stat -c %d:%i "$HOME/journal") exec "$@"';
  box.start(['serve', '--port', '0'], { wrapper: ['sh', '-c', script, 'sh'] });
  await eventually(() => expect(readFileSync(journal, 'utf8')).toContain('http://127.0.0.1:'));
  expect(readFileSync(journal, 'utf8')).not.toContain('token');
  expect(existsSync(join(box.index, 'index.mdb'))).toBe(false);
});

test.each([
  [['--port', '65536'], 2, '--port takes'],
  [['--host', ''], 2, '--host takes'],
  [['folder', '--from', 'postgres:///a'], 2, 'takes no folder'],
  [['nowhere', '--port', '0'], 1, 'no such folder'],
])('serve %j ends with %i and prints no link', async (args, code, cause) => {
  expect(await sandbox().run('serve', ...args)).toMatchObject({
    code,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});
