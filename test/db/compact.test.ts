import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { IndexReader } from '../../src/db/reader.js';
import { stubOf } from '../../src/model/stub-record.js';
import openStore from '../../stores/lmdb/index.js';
import { library, metamine, mountTmpfs } from '../api/library.js';
import { QUICK, recordsUntil, startDaemon } from '../support/daemon.js';
import { eventually, jsonLines, page, write } from '../support/sandbox.js';

const MB = 2 ** 20;
const NAMES = Array.from({ length: 600 }, (_, n) => `${'long-name-'.repeat(20)}${n}.html`);

function pages() {
  const box = library(Object.fromEntries(NAMES.map((name) => [name, page('old')])));
  const file = join(box.index, 'index.mdb');
  return { ...box, file, size: () => fs.statSync(file).size };
}

/** Commits a change to some files, which costs a few hundred KB of new pages. */
function edit(box, round) {
  for (let n = round % 20; n < NAMES.length; n += 20) box.write(NAMES[n], page(`new ${round}`));
}

/** An index of which nine tenths are free. */
async function bloated() {
  const box = pages();
  await box.scan();
  for (const name of NAMES.slice(20)) fs.rmSync(box.at(name));
  await box.scan();
  return box;
}

async function oldReaders(box) {
  const db = await IndexReader.open(box.index);
  const readers = db.oldReaders();
  await db.close();
  return readers;
}

test('a stopped export keeps its moment, and the index under the daemon stays small', async () => {
  const box = pages();
  box.configure({ watch: QUICK });
  const daemon = await startDaemon(box);
  const reader = box.start(['export', '--format', 'ndjson']);
  reader.child.stdout.pause();
  await eventually(() => expect(reader.child.stdout.readableLength).toBeGreaterThan(0));
  reader.child.kill('SIGSTOP');

  let round = 0;
  const commit = async () => {
    edit(box, ++round);
    await metamine.sync(box.location);
  };
  while (!daemon.output.stderr.includes('so it was compacted') && round < 1000) await commit();
  expect(daemon.output.stderr).toContain('so it was compacted');
  for (let n = 0; n < 10; n++) await commit();
  expect(await oldReaders(box)).toEqual([]);
  expect(box.size()).toBeLessThan(4 * MB);

  reader.child.kill('SIGCONT');
  reader.child.stdout.resume();
  const titles = jsonLines((await reader.done).stdout).map(({ fields }) => fields.title);
  expect(titles).toEqual(NAMES.map(() => 'old'));
  box.write('later.html', page('later'));
  await recordsUntil(box, (records) => expect(records).toHaveProperty(['later.html']));
});

test('an iteration that is left hanging keeps its moment, and scans keep the index small', async () => {
  const box = pages();
  await box.scan();
  const workspace = await metamine.openWorkspace(box.location);
  onTestFinished(() => workspace.close());
  const records = workspace.find('');
  await records.next();
  const { ino } = fs.statSync(box.file);
  for (let round = 0; round < 20; round++) {
    edit(box, round);
    await workspace.scan(box.tree);
  }
  expect(fs.statSync(box.file).ino).not.toBe(ino);
  expect(box.size()).toBeLessThan(4 * MB);
  expect(await workspace.count('title:old')).toBe(0);
  const titles = [];
  for await (const { fields } of records) titles.push(fields.title);
  expect(titles).toEqual(NAMES.slice(1).map(() => 'old'));
});

test('the reader of an lmdb store does not make that grow', async () => {
  const box = library();
  const store = await openStore({ folder: box.index }, { host: 'here' });
  onTestFinished(() => store.close());
  async function fill(size) {
    for (let id = 1; id <= 500; id++) await store.store({ ...stubOf(id, 'here', `/${id}`), size });
    await store.finish();
  }
  await fill(0);
  const records = metamine.find('', box.location);
  await records.next();
  for (let size = 1; size < 60; size++) await fill(size);
  expect(fs.statSync(join(box.index, 'index.mdb')).size).toBeLessThan(3 * MB);
  expect((await records.next()).value.size).toBe(0);
  await records.return();
});

test('a killed reader holds back no commit', async () => {
  const box = pages();
  await box.scan();
  const store = await openStore({ folder: box.index }, { host: 'here' });
  const reader = box.start(['export']);
  reader.child.stdout.pause();
  await eventually(() => expect(reader.child.stdout.readableLength).toBeGreaterThan(0));
  reader.child.kill('SIGKILL');
  reader.child.stdout.resume();
  await reader.done;
  const before = box.size();
  for (let size = 0; size < 100; size++) {
    await store.store({ ...stubOf(9000, 'here', '/other'), size });
    await store.has('/other');
  }
  await store.close();
  expect(box.size() - before).toBeLessThan(MB / 2);
});

test('a dump that is left hanging keeps its moment, and holds back no commit', async () => {
  const box = library();
  const keep = (rating) => {
    const files = ['/a', '/b'].map((path) => ({ path, fields: { rating } }));
    return metamine.restoreKeptValues(JSON.stringify({ format: 1, files }), box.location);
  };
  await keep(1);
  const dump = metamine.dumpKeptValues(box.location);
  await dump.next();
  for (let n = 0; n < 40; n++) await keep(2 + (n % 2));
  expect(fs.statSync(join(box.index, 'kept.mdb')).size).toBeLessThan(MB / 4);
  expect((await dump.next()).value).toContain('"rating":1');
  await dump.return();
});

test.for(['no daemon', 'a daemon'])('compact gives space back, with %s', async (who) => {
  const box = await bloated();
  fs.chmodSync(box.file, 0o640);
  const daemon = who === 'a daemon' && (await startDaemon(box));
  const workspace = await metamine.openWorkspace(box.location);
  onTestFinished(() => workspace.close());
  expect(await workspace.count('title:old')).toBe(20);
  const records = await box.records();

  const { before, after } = JSON.parse(await box.ok('compact', '--json'));
  expect(after).toBeLessThan(before * 0.8);
  expect(fs.statSync(box.file).mode & 0o777).toBe(0o640);
  expect(await box.records()).toEqual(records);
  expect(fs.readdirSync(box.index).filter((name) => /-new|-next/.test(name))).toEqual([]);

  box.write('later.html', page('later'));
  if (!daemon) await box.scan();
  await eventually(async () => expect(await workspace.count('title:later')).toBe(1));
  if (daemon) expect(daemon.child.exitCode).toBe(null);
});

test('the first commit after a compaction may free many pages', async () => {
  const box = library();
  const fill = async (mime) => {
    const store = await openStore({ folder: box.index }, { host: 'here' });
    for (let id = 1; id <= 1500; id++)
      await store.store({
        ...stubOf(id, 'here', `/${id}`),
        mime,
        raw: { pad: { text: randomBytes(900).toString('base64') } },
      });
    await store.finish();
    await store.close();
  };
  await fill('text/plain');
  await box.ok('compact');
  await fill('text/html');
  expect(await metamine.count('mime:text/html', box.location)).toBe(1500);
});

test.for([1, 2, 3])('a compaction that is killed before rename %i loses nothing', async (step) => {
  const box = await bloated();
  const records = await box.records();
  const reading = metamine.find('', box.location);
  await reading.next();
  const killer = write(
    join(box.home, 'killer.cjs'),
    `const fs = require('fs'), { renameSync } = fs;
     let count = 0;
     fs.renameSync = (...paths) => ++count === ${step} ? process.kill(process.pid, 9) : renameSync(...paths);`,
  );
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(killer)}` };
  expect((await box.start(['compact'], { env }).done).signal).toBe('SIGKILL');
  expect(await box.records()).toEqual(records);
  box.write('later.html', page('later'));
  expect(await box.scan()).toMatchObject({ mined: 1, unchanged: 20 });
  let count = 1;
  while (!(await reading.next()).done) count++;
  expect(count).toBe(20);
  await box.ok('compact');
  expect(await box.names()).toHaveLength(21);
  expect(fs.readdirSync(box.index).filter((name) => /-new|-next/.test(name))).toEqual([]);
});

test('on a full disk, compact and a rebuild leave the index as it is', async (context) => {
  const box = library({ 'a.html': page('A') });
  mountTmpfs(context, box.index);
  await box.scan();
  box.shell('cat /dev/zero >index/filler');
  expect((await box.run('compact')).stderr).toMatch(/its disk lacks \d+ MB for the copy/);
  await expect(box.scan(box.tree, { rebuild: true })).rejects.toThrow('the disk is full');
  expect(await box.names()).toEqual(['a.html']);
});
