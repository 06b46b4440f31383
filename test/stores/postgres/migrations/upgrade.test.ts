import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { EVERYTHING } from '#built/src/query/tree.js';
import { newestVersion, POSTGRES_MIGRATIONS } from '#built/stores/postgres/migrations/list.js';
import { remakeSearchColumns } from '#built/stores/postgres/migrations/steps.js';
import { markOf } from '#built/stores/postgres/saved.js';
import { openPostgresSource } from '#built/stores/postgres/source.js';
import { metamine } from '../../../api/library.js';
import { usePostgres } from '../../../support/postgres.js';
import { parse } from '../../../support/queries.js';
import { eventually, PROJECT, sandbox } from '../../../support/sandbox.js';
import { startLater } from '../../../support/upgrades.js';
import { recordAt } from '../../contract.js';
import { openHost } from '../open.js';

const postgres = usePostgres();
const NOW = newestVersion();

async function released() {
  const database = await postgres.database();
  await database.sql(readFileSync(join(PROJECT, 'test/fixtures/catalogue-v1.sql'), 'utf8'));
  return database;
}

const contentOf = ({ sql }) =>
  Promise.all(
    [
      'select * from metamine.records',
      'select * from metamine.saved',
      'select host, revision, finished from metamine.hosts',
    ].map((query) => sql(`${query} order by 1, 2`)),
  );

/** The released database with more rows, whose search columns are then made those of some older way. */
async function outdated(count = 2100) {
  const database = await released();
  const store = await openHost(database.url, 'more');
  for (let id = 1; id <= count; id++) {
    const title = `Number ${id} "\\\n\0é`;
    await store.store(recordAt(`/more/${id}.txt`, 1e9, { id, fields: { title } }));
  }
  await store.finish();
  const expected = await contentOf(database);
  await database.sql(`set metamine.writing = on; set metamine.version = ${NOW};
    update metamine.records set terms = 'old', ranges = 'old', facts = facts || 'old';
    update metamine.saved set mark = ${markOf('here')} from metamine.records as here
    where (here.host, here.id) = (saved.host, saved.record_id)`);
  expect((await contentOf(database))[1]).not.toEqual(expected[1]);
  return { ...database, store, expected };
}

const later = ({ url }, env?) => startLater(sandbox(), ['kept', 'dump', '--from', url], env).done;

function addMigration(...steps) {
  POSTGRES_MIGRATIONS.push(steps);
  onTestFinished(() => void POSTGRES_MIGRATIONS.pop());
}

test('killed inside and between batches, a chain of two ends with every row made again', async () => {
  const database = await outdated();
  for (const STOP_AT of [1, 2, 3, 4]) {
    expect(await later(database, { STOP_AT })).toMatchObject({ signal: 'SIGKILL' });
    await expect(openHost(database.url)).rejects.toThrow(/has version.*upgrade metamine/);
  }
  const reader = await startLater(sandbox(), ['find', '--from', database.url, 'dawn']).done;
  expect(reader.stderr).toContain(`is being upgraded to version ${NOW + 1}`);
  const { code, stderr } = await later(database);
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/again: 90%\n[^]*upgraded the PostgreSQL/),
  ]);
  expect(await contentOf(database)).toEqual(database.expected);
  expect(await database.sql('select * from metamine.version')).toEqual([
    { version: NOW + 2, upgrade: null },
  ]);
});

test('hosts that start together share the work, and send nothing again', async () => {
  const database = await outdated();
  const fingerprint = await database.store.fingerprint();
  let rows = 0;
  addMigration({
    ...remakeSearchColumns,
    async runBatch(...args) {
      const batch = await remakeSearchColumns.runBatch(...args);
      rows += batch.rows;
      return batch;
    },
  });
  await expect(openPostgresSource(database.url)).rejects.toThrow(`has version ${NOW}, and this`);
  const [store] = await Promise.all(
    ['more', 'example'].map((host) => openHost(database.url, host)),
  );
  expect(rows).toBe(database.expected[0].length);
  expect(await store.fingerprint()).toBe(fingerprint);
  expect(await contentOf(database)).toEqual(database.expected);
  const source = await openPostgresSource(database.url);
  expect(await source.count(parse('number OR dawn')).finally(() => source.close())).toBe(2101);
});

test('a connected older host is stopped with a clear message', async () => {
  const database = await outdated(1);
  const source = await openPostgresSource(database.url);
  onTestFinished(() => source.close());
  await using catalog = await metamine.openCatalog({ url: database.url, config: { host: 'more' } });
  const file = await catalog.file('/more/1.txt');
  await later(database);
  await database.store.remove('/more/1.txt');
  await expect(database.store.finish()).rejects.toThrow(/has been upgraded.*; upgrade metamine/);
  await expect(file.set('title', 'Late').save()).rejects.toThrow(/upgrade metamine/);
  await expect(source.count(EVERYTHING)).rejects.toThrow(/upgrade metamine/);
  expect(await contentOf(database)).toEqual(database.expected);
});

/** How the first release begins each write. It names no version, and does not read it. */
const RELEASED_BEGIN = `begin isolation level read committed; set local metamine.writing = on;
  select revision, finished from metamine.hosts where host = 'example' for update`;

test("the first release's write under way is waited for, and its later ones are refused", async () => {
  const database = await released();
  const client = new pg.Client({ connectionString: database.url });
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`${RELEASED_BEGIN}; update metamine.records set terms = 'old'`);
  const upgrade = later(database);
  await eventually(async () =>
    expect(await database.sql('select from pg_locks where not granted')).toHaveLength(1),
  );
  await client.query('update metamine.hosts set updated = now(); commit');
  expect(await upgrade).toMatchObject({ code: 0 });
  expect(await database.sql(`select from metamine.records where terms = 'old'`)).toEqual([]);
  for (const table of ['records', 'saved', 'fields', 'hosts']) {
    const rows = `metamine.${table}`;
    for (const write of [
      `delete from ${rows}`,
      `update ${rows} set host = host`,
      `insert into ${rows} select * from ${rows}`,
    ]) {
      await expect(client.query(`${RELEASED_BEGIN}; ${write}`)).rejects.toThrow('upgrade metamine');
      await client.query('rollback');
    }
  }
  // An admin can still retire a host.
  expect((await client.query(`delete from metamine.records where host = 'archive'`)).rowCount).toBe(
    1,
  );
});

test('a role that does not own the tables is told who must upgrade, and changes nothing', async () => {
  const { name, sql } = await released();
  await sql(`create role nas login password '${postgres.server.password}';
    grant usage on schema metamine to nas; grant all on all tables in schema metamine to nas`);
  addMigration(remakeSearchColumns);
  await expect(openHost(postgres.server.urlOf(name, 'nas'))).rejects.toThrow(
    /only the role admin may/,
  );
  expect(await sql('select * from metamine.version')).toEqual([{ version: 1 }]);
});

test('a new database goes through the migrations without a word', async () => {
  const database = await postgres.database();
  expect(await later(database)).toMatchObject({ code: 0, stderr: '' });
  expect(await database.sql('select later from metamine.hosts')).toEqual([]);
});
