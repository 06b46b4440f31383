import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library, metamine } from '../api/library.js';
import { page, PROJECT } from '../support/sandbox.js';

async function scanned() {
  const box = library({ 'a.html': page('A') });
  await box.scan();
  await metamine.setFields(box.at('a.html'), { rating: 3 }, { ...box.location, to: 'index' });
  return box;
}

/** The exit code, and each finding as `level check: message => remedy`. */
async function doctor(box, env) {
  const { code, stdout, stderr } = await box.start(['doctor', '--json'], { env }).done;
  expect(stderr).toBe('');
  const lines = JSON.parse(stdout).findings.map(({ level, check, message, remedy }) => {
    expect(Boolean(remedy)).toBe(level !== 'ok');
    return `${level} ${check}: ${message} => ${remedy}`;
  });
  return { code, said: lines.join('\n') };
}

/** Every reader writes to LMDB's table of readers. */
const contentOf = (folder) =>
  fs
    .readdirSync(folder)
    .filter((name) => !name.endsWith('-lock'))
    .map((name) => [name, fs.statSync(join(folder, name)).ctimeMs]);

/** An environment in which folders act as network mounts. A mount hangs if its `fifo` is one. */
function mounting(box, mounts) {
  return {
    NODE_OPTIONS: `--require ${JSON.stringify(join(PROJECT, 'test/support/hanging-mounts.cjs'))}`,
    HANGING_MOUNTS: JSON.stringify({ mounts, tree: '/none', mainThreadLog: '' }),
  };
}

test('before the first scan there is no fault, and no index is made', async () => {
  const box = library();
  const { code, stdout } = await box.run('doctor');
  expect(stdout).toMatch(/warning +index +no index.*\n +Remedy: make one with: metamine .*scan/);
  expect([code, fs.existsSync(box.index)]).toEqual([0, false]);
});

test('a missing perl, a missing root and values without a file are warnings, and nothing changes', async () => {
  const box = await scanned();
  const dump = { format: 1, files: [{ path: `${box.home}/gone.txt`, fields: { rating: 1 } }] };
  await metamine.restoreKeptValues(JSON.stringify(dump), box.location);
  fs.renameSync(box.tree, `${box.tree}-moved`);
  fs.rmSync(join(box.index, 'index.mdb-seal'));
  const before = contentOf(box.index);
  const { code, said } = await doctor(box, { PATH: box.home });
  expect(said).toMatch('ok index: sound, with 1 record');
  expect(said).toMatch(/warning perl: perl is not installed.* => install the package perl/);
  expect(said).toMatch(/warning root: .*tree is missing => .*forget/);
  expect(said).toMatch(/warning kept: .*gone.txt => .*--moved-to/);
  expect([code, contentOf(box.index)]).toEqual([0, before]);
});

test('damaged databases and a bad config are all named in one run', async () => {
  const box = await scanned();
  box.configure({ rots: [] });
  for (const name of ['index.mdb', 'kept.mdb']) fs.truncateSync(join(box.index, name), 9000);
  fs.writeFileSync(join(box.index, 'roots.json'), '{"roo');
  const { code, said } = await doctor(box);
  expect(said).toMatch(/fault config: .*rots/);
  expect(said).toMatch(/fault index: .*is damaged => rebuild it with: metamine scan --rebuild/);
  expect(said).toMatch(/fault kept: .*is damaged => move it away/);
  expect(said).toMatch(/fault root: .*is damaged => rebuild/);
  expect(code).toBe(1);
});

test('a hung root, a server that is down and an index on NFS are all named in one run', async () => {
  const box = await scanned();
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `postgres://user:secret@127.0.0.1:${server.address().port}/files`;
  server.close();
  const file = join(box.home, 'a.html/out.json');
  fs.writeFileSync(join(box.home, 'a.html'), '');
  box.configure({
    stores: [
      { type: 'postgres', url },
      { type: 'json', file },
    ],
  });
  execFileSync('mkfifo', [`${box.home}/fifo`]);
  const env = mounting(box, [
    { point: box.tree, type: 'nfs4', fifo: `${box.home}/fifo` },
    { point: box.index, type: 'cifs', fifo: `${box.home}/none` },
  ]);
  const { code, said } = await doctor(box, env);
  expect(said).toMatch(/fault root: .*tree does not answer/);
  expect(said).toMatch(/fault store: postgres 127.0.0.1:\d+\/files: /);
  expect(said).toMatch(/fault store: json .*a.html is no folder/);
  expect(said).toMatch(/warning disk: .*network file system \(cifs\).* => move it/);
  expect(said).not.toContain('secret');
  expect(code).toBe(1);
});

test('a scan warns of an index on a network file system', async () => {
  const box = library({ 'a.html': page('A') });
  const env = mounting(box, [{ point: box.index, type: 'nfs4', fifo: `${box.home}/none` }]);
  const { code, stderr } = await box.start(['scan', box.tree], { env }).done;
  expect([code, stderr]).toEqual([0, expect.stringContaining('network file system (nfs4)')]);
});

test("a file of root's in another user's index is a fault", async (context) => {
  if (process.geteuid() !== 0) context.skip('only root can give a folder away');
  const box = await scanned();
  box.shell('chown -R 4242:4242 index && chown 0 index/roots.json');
  const { code, said } = await doctor(box);
  expect([code, said]).toEqual([
    1,
    expect.stringMatching(/fault owner: .*roots.json => .*chown -R 4242:4242/),
  ]);
});
