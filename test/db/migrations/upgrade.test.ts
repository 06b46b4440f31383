import {
  chmodSync,
  cpSync,
  readFileSync,
  rmSync,
  statfsSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { KeptValues } from '#built/src/db/kept.js';
import { openFile, openTable } from '#built/src/db/lmdb/open-file.js';
import { IndexWriter } from '#built/src/db/writer.js';
import lmdbStore from '#built/stores/lmdb/index.js';
import { library, metamine, mountTmpfs } from '../../api/library.js';
import { recordAt } from '../../stores/contract.js';
import { startDaemon } from '../../support/daemon.js';
import { eventually, jsonLines, page } from '../../support/sandbox.js';
import { copyReleasedIndex, LATER_VERSION, startLater } from '../../support/upgrades.js';

// Loaded by Node, as `metamine` is, so that it sees what the tests add.
const require = createRequire(import.meta.url);
const { formatAfter, INDEX_MIGRATIONS } = require('#built/src/db/migrations/list.js');
const { remakeTerms } = require('#built/src/db/migrations/steps.js');

const NOW = formatAfter(INDEX_MIGRATIONS);
const [ADDED, WITH_TITLE] = [2100, 2102];
const COUNT = ['find', '--count', 'title:again'];
const LATER = `"$NODE" ${LATER_VERSION} --index "$INDEX" ${COUNT.join(' ')}`;

async function inFile(box, use, name = 'index.mdb') {
  const root = openFile(join(box.index, name), false);
  try {
    return use(root);
  } finally {
    await root.close();
  }
}

/** Every row of every table. */
const tablesOf = (box) =>
  inFile(box, (root) => {
    const rowsOf = (name) =>
      [...openTable(root, name).getRange()]
        .map(({ key, value }) => `${key.toString('latin1')}=${value.toString('latin1')}`)
        .join('\n');
    return Object.fromEntries([...root.getKeys()].map((name) => [name, rowsOf(name)]));
  });

const formatOf = (box, name?) =>
  inFile(box, (root) => JSON.parse(openTable(root, 'meta').get(Buffer.from('format'))), name);

/** The released index, with more records in several blocks of ids, as an `lmdb` store writes them. */
async function grown() {
  const box = library({ 'new.html': page('New') }, { host: 'example' });
  copyReleasedIndex(box.index);
  const store = await lmdbStore({ folder: box.index }, { host: 'example' });
  for (let at = 1; at <= ADDED; at++) {
    const id = at === ADDED ? 2 ** 32 - 1 : 10 + at * 8;
    store.store(recordAt(`/more/${at}.txt`, 1e9, { id, fields: { title: `Number ${at}` } }));
  }
  await store.finish();
  await store.close();
  const writer = await IndexWriter.open(box.index);
  writer.saveCursor('a store', { sequence: 7, fingerprint: 'f', swept: ['/more'] });
  await writer.close();
  return box;
}

function copyOf(box) {
  const copy = library();
  cpSync(box.index, copy.index, { recursive: true });
  return copy;
}

/** Gives this process one more migration until the test ends, and gathers its reports. */
function addMigration(...steps) {
  const reports = [];
  INDEX_MIGRATIONS.push(steps);
  const stop = metamine.onUpgrade((progress) => reports.push(progress));
  onTestFinished(() => void (stop(), INDEX_MIGRATIONS.pop()));
  return reports;
}

const upgraded = (box) =>
  expect(startLater(box, COUNT).done).resolves.toMatchObject({
    code: 0,
    stdout: `${WITH_TITLE}\n`,
  });

test('queries make the terms again, once, and change nothing else', async () => {
  const box = await grown();
  const before = await tablesOf(box);
  await inFile(box, (root) => {
    const postings = openTable(root, 'postings');
    root.transactionSync(() => {
      for (const key of [...postings.getKeys()]) postings.removeSync(key);
      for (const block of ['\0\0', '\0\x02', '\0\x09', '\x7f\0'])
        postings.putSync(Buffer.from(`${block}\0\0wstale`), Buffer.of(1, 0));
    });
  });
  const reports = addMigration(remakeTerms);
  const counts = ['dawn', 'number', 'tags:kept'].map((word) => metamine.count(word, box.location));
  expect(await Promise.all(counts)).toEqual([1, ADDED, 1]);
  const meta = before.meta.replace(`format=${NOW}`, `format=${NOW + 1}`);
  expect(await tablesOf(box)).toEqual({ ...before, meta });
  expect(reports.map(({ state, done }) => `${state} ${done}`)).toEqual([
    'waiting 0',
    ...[0, 1026, 2050, 2103, 2104].map((done) => `working ${done}`),
    'finished 0',
  ]);
  expect(reports[2]).toMatchObject({ from: NOW, to: NOW + 1, total: 2104 });
});

test('a listener or a step that throws stops it, and the next call goes on', async () => {
  const box = await grown();
  let faults = 1;
  const reports = addMigration({
    ...remakeTerms,
    runBatch(tables, start) {
      const batch = remakeTerms.runBatch(tables, start);
      if (!batch.next && faults-- > 0) throw new Error('a faulty step');
      return batch;
    },
  });
  const stop = metamine.onUpgrade(({ done }) => expect(done, 'enough').toBe(0));
  await expect(metamine.count('number', box.location).finally(stop)).rejects.toThrow('enough');
  await expect(metamine.count('number', box.location)).rejects.toThrow('a faulty step');
  expect(reports.at(-1).state).toBe('stopped');
  reports.length = 0;
  expect(await metamine.count('number', box.location)).toBe(ADDED);
  expect(reports.map(({ done }) => done)).toEqual([0, 2103, 2104, 0]);
});

test('the released index goes through a chain of two, with a line for each tenth', async () => {
  const box = library();
  copyReleasedIndex(box.index);
  const { stdout, stderr } = await startLater(box, ['find', '--json', 'title:again dawn']).done;
  expect(jsonLines(stdout)).toMatchObject([{ id: 5, path: '/srv/example/trips/dunes.html' }]);
  const name = `the index ${box.index}/index.mdb`;
  expect(stderr).toContain(`metamine: upgrading ${name} from format 1 to ${NOW + 2}\n`);
  expect(stderr).toContain('metamine: rewriting records: 100%\n');
  expect(stderr.endsWith(`metamine: upgraded ${name} to format ${NOW + 2}\n`)).toBe(true);
  expect((await startLater(box, COUNT).done).stderr).toBe('');
  await expect(box.scan()).rejects.toThrow(`has format ${NOW + 2}, and this metamine reads format`);
});

test('killed inside and between batches, it keeps older versions out and ends the same', async () => {
  const box = await grown();
  const whole = copyOf(box);
  await upgraded(whole);
  // Each run goes on from the one before. An even point is inside a transaction.
  for (const STOP_AT of [1, 4, 3, 6, 4, 7]) {
    expect(await startLater(box, COUNT, { STOP_AT }).done).toMatchObject({ signal: 'SIGKILL' });
    // The released code opens a file only if this is the number 1.
    expect(await formatOf(box)).toMatch(/unfinished upgrade/);
  }
  await expect(box.scan()).rejects.toThrow(/unfinished upgrade.*; upgrade metamine/);
  await upgraded(box);
  expect(await tablesOf(box)).toEqual(await tablesOf(whole));
});

test('kept values come through kills, each changed once', async () => {
  const box = library({}, { host: 'example' });
  copyReleasedIndex(box.index);
  const kept = await KeptValues.open(box.index);
  kept.transact(() => {
    for (let id = 10; id < 4510; id++) kept.put({ id, path: `/${id}`, fields: { tags: ['kept'] } });
  });
  await kept.close();
  await startLater(box, COUNT).done;
  for (const STOP_AT of [2, 3, 4]) {
    const { signal } = await startLater(box, ['kept', 'dump'], { STOP_AT }).done;
    expect(signal).toBe('SIGKILL');
    await expect(KeptValues.open(box.index)).rejects.toMatchObject({ code: 'FORMAT_VERSION' });
  }
  const { files } = JSON.parse((await startLater(box, ['kept', 'dump']).done).stdout);
  expect(files[0]).toMatchObject({ id: 2, path: '/srv/example/tokyo.md' });
  expect(files.map(({ fields }) => fields.tags.join())).toEqual(Array(4501).fill('again,kept'));
});

test('a second process waits for the first, and takes over if that dies', async () => {
  const box = await grown();
  const first = startLater(box, COUNT, { STOP_AT: 4, STOP_WITH: 'SIGSTOP' });
  await eventually(() => expect(first.output.stderr).toContain('again: 40%'));
  const others = [
    startLater(box, COUNT),
    startLater(box, ['find', '--count', 'title:"again again"']),
  ];
  for (const { output } of others)
    await eventually(() => expect(output.stderr).toContain('another process, which is upgrading'));
  first.child.kill('SIGKILL');
  const results = await Promise.all(others.map(({ done }) => done));
  expect(results.map(({ stdout }) => stdout)).toEqual([`${WITH_TITLE}\n`, '0\n']);
});

test('nothing is touched while an older daemon has the index open', async () => {
  const box = library({ 'a.html': page('A') });
  const daemon = await startDaemon(box);
  const refused = await startLater(box, COUNT).done;
  expect(refused.stderr).toContain(`must be upgraded, but process ${daemon.child.pid} has it open`);
  expect(refused.code).toBe(1);
  box.write('b.html', page('B'));
  await box.ok('sync');
  const waiting = startLater(box, COUNT);
  daemon.child.kill();
  expect(await waiting.done).toMatchObject({ code: 0, stdout: '2\n' });
});

test('the daemon logs its upgrade, and a signal stops that cleanly', async () => {
  const box = library({ 'new.html': page('New') });
  copyReleasedIndex(box.index);
  const stopped = await startLater(box, ['watch', box.tree], { STOP_AT: 1, STOP_WITH: 'SIGTERM' })
    .done;
  expect(stopped.code).toBe(0);
  expect(await formatOf(box)).toMatch(/unfinished/);
  const { output } = startLater(box, ['watch', box.tree]);
  await eventually(() => expect(output.stderr).toContain('the index is current'));
  expect(jsonLines(output.stderr).map(({ msg }) => msg)).toContain('rewriting records: 100%');
});

test('a terminal gets a bar', async () => {
  const output = await (await grown()).terminal(LATER).done;
  expect(output).toMatch(/\[#+\.+\] 48% {2}1,026 rows, making the search terms/);
});

test('a file-size limit is named, and the upgrade goes on without it', async () => {
  const box = await grown();
  const blocks = statSync(join(box.index, 'index.mdb')).size / 512 + 64;
  const { status, stderr } = box.shell(`ulimit -f ${blocks}; ${LATER}`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot write.*ulimit -f/)]);
  await upgraded(box);
});

test('a full disk is named, and the upgrade goes on once there is room', async (context) => {
  const [source, box] = [await grown(), library()];
  mountTmpfs(context, box.index, '16m');
  cpSync(source.index, box.index, { recursive: true });
  await box.ok('find', 'dawn');
  const { bavail, bsize } = statfsSync(box.index);
  writeFileSync(join(box.index, 'filler'), Buffer.alloc(bavail * bsize - 2 ** 16));
  const { code, stderr } = await startLater(box, COUNT).done;
  expect([code, stderr]).toEqual([1, expect.stringContaining('the disk is full')]);
  rmSync(join(box.index, 'filler'));
  await upgraded(box);
});

test('an index that may not be written says so, and stays as it is', () => {
  const box = library();
  copyReleasedIndex(box.index);
  const file = join(box.index, 'index.mdb');
  const before = readFileSync(file);
  chmodSync(file, 0o400);
  const { status, stderr } = box.shell(`"$NODE" "$UNPRIVILEGED" ${LATER}`);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/older format 1 and cannot be upgraded: permission/),
  ]);
  expect(readFileSync(file).equals(before)).toBe(true);
});
