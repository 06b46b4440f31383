import { describe, expect, it } from 'vitest';
import postgresStore from '#built/stores/postgres/index.js';
import { newestVersion } from '#built/stores/postgres/migrations/list.js';
import { usePostgres } from '../../support/postgres.js';
import { AWKWARD_PATHS, listOf, recordAt, storeContract } from '../contract.js';
import { fill } from '../open.js';
import { openHost, recordsIn } from './open.js';

const postgres = usePostgres();

const databases = new Map();
storeContract('the postgres store', async (folder) => {
  if (!databases.has(folder)) databases.set(folder, await postgres.database());
  return postgresStore({ url: databases.get(folder).url }, { host: 'laptop', scratch: folder });
});

describe('the schema', () => {
  it('is made once when hosts start together', async () => {
    const { url, sql } = await postgres.database();
    const hosts = [...'abcdefgh'];
    await Promise.all(hosts.map(async (host) => fill(await openHost(url, host), [recordAt('/a')])));
    expect((await recordsIn(url)).map(({ host }) => host)).toEqual(hosts);
    expect(await sql('select * from metamine.version')).toEqual([
      { version: newestVersion(), upgrade: null },
    ]);
  });

  it('has the host first in every unique key', async () => {
    const { url, sql } = await postgres.database();
    await openHost(url);
    const keys = await sql(`select indexdef from pg_indexes
      where schemaname = 'metamine' and indexdef like '%UNIQUE%'`);
    expect(keys.map(({ indexdef }) => /\((\w+)/.exec(indexdef)[1])).toEqual(Array(5).fill('host'));
  });

  it('is refused if it is newer, or the encoding too narrow', async () => {
    const { url, sql } = await postgres.database();
    await expect(recordsIn(url)).rejects.toMatchObject({ code: 'NO_INDEX' });
    await openHost(url);
    await sql('update metamine.version set version = 99');
    await expect(openHost(url)).rejects.toThrow(/version 99.*upgrade metamine/);
    await expect(recordsIn(url)).rejects.toMatchObject({ code: 'FORMAT_VERSION' });
    const narrow = await postgres.database(`encoding 'LATIN1'`);
    await expect(openHost(narrow.url)).rejects.toThrow(/LATIN1.*UTF8/);
  });
});

describe('rows', () => {
  it('of other hosts are left alone', async () => {
    const { url } = await postgres.database();
    const [one, two] = [await openHost(url, 'one'), await openHost(url, 'two')];
    for (const store of [one, two]) await fill(store, [recordAt('/a'), recordAt('/b')]);
    await one.remove('/a');
    await one.clear();
    await fill(one, [recordAt('/b', 7)]);
    expect([await listOf(two), await two.has('/b')]).toEqual([['/a', '/b'], 1_000_000_000]);
  });

  it('give back any record exactly, and the view reads them all', async () => {
    const { url, sql } = await postgres.database();
    const text = 'a\0\0b \\u0000 \\\0 \ud800 \udfff\n\'" 😀';
    const fields = { title: text, [text]: [text], ['n'.repeat(5000)]: 'x'.repeat(60_000) };
    const noise = Array.from({ length: 1000 }, (_, at) => ((at * 7919) % 46_656).toString(36));
    const paths = [...AWKWARD_PATHS, `/${noise.join('/')}/a`, `/${noise.join('/')}/b`];
    const records = paths.map((path) =>
      recordAt(path, 5, { fields, raw: { x: { [text]: text } } }),
    );
    records.push(recordAt('/old', 5, { mtime: new Date(-8.64e15).toISOString() }));
    await fill(await openHost(url), records);
    expect(new Set(await recordsIn(url))).toEqual(new Set(records));
    const rows = await sql('select * from metamine.files order by path_bytes');
    expect(rows).toHaveLength(records.length);
    expect(rows[0]).toMatchObject({
      ...{ host: 'laptop', path: paths.at(-2), size: '12', mime: 'text/plain', errors: [] },
      mtime: new Date('2026-03-01T10:00:00.000Z'),
      fields: { title: text.toWellFormed().replaceAll('\0', '\ufffd') },
    });
  });

  it('that are too large lose their raw keys, and block no other', async () => {
    const { url } = await postgres.database();
    const huge = { fields: { title: 'Kept' }, raw: { x: { blob: 'x'.repeat(9 * 2 ** 20) } } };
    await fill(await openHost(url), [recordAt('/a', 1, huge), recordAt('/b')]);
    expect(await recordsIn(url)).toMatchObject([
      { fields: { title: 'Kept' }, errors: [{ message: expect.stringMatching(/lacks its raw/) }] },
      { path: '/b' },
    ]);
  });
});

describe('the fingerprint', () => {
  async function start() {
    const database = await postgres.database();
    const store = await openHost(database.url);
    await fill(store, [recordAt('/a'), recordAt('/b')]);
    return { ...database, store, before: await store.fingerprint() };
  }

  it.each([
    'drop schema metamine cascade',
    'truncate metamine.records',
    'delete from metamine.hosts',
    `delete from metamine.records where path = '/a'`,
    `update metamine.records set record = '{}'`,
  ])('changes after: %s', async (statement) => {
    const { sql, store, before } = await start();
    await sql(statement);
    expect(await store.fingerprint()).not.toBe(before);
  });

  it('is not moved by other hosts, or by a round that was cut short', async () => {
    const { url, sql, store, before } = await start();
    await fill(await openHost(url, 'other'), [recordAt('/a')]);
    await sql(`delete from metamine.records where host = 'other'`);
    await store.store(recordAt('/c'));
    await store.has('/c');
    expect(await (await openHost(url)).fingerprint()).toBe(before);
  });

  it('differs in an older copy of the database', async () => {
    const { name, url, store } = await start();
    await store.close();
    await postgres.server.query('postgres', `create database backup template ${name}`);
    const later = await openHost(url);
    await fill(later, [recordAt('/a', 9)]);
    const restored = await openHost(postgres.server.urlOf('backup'));
    expect(await restored.fingerprint()).not.toBe(await later.fingerprint());
  });

  it('is not renewed over a wipe in the middle of a round', async () => {
    const { sql, store } = await start();
    await store.store(recordAt('/c'));
    await store.has('/c');
    await sql('delete from metamine.records');
    await expect(store.finish()).rejects.toThrow(/something else changed the rows of laptop/);
  });
});

it('works with its records partitioned by host', async () => {
  const { url, sql } = await postgres.database();
  await openHost(url);
  await sql(`alter table metamine.records rename to plain;
    create table metamine.records (like metamine.plain including indexes) partition by list (host);
    create table metamine.of_one partition of metamine.records for values in ('one');
    create table metamine.of_others partition of metamine.records default`);
  for (const host of ['one', 'two']) {
    const store = await openHost(url, host);
    await fill(store, [recordAt('/a'), recordAt('/b')]);
    await store.remove('/a');
    await fill(store, [recordAt('/b', 2_000_000_000)]);
  }
  expect(await recordsIn(url)).toEqual(
    ['one', 'two'].map((host) => recordAt('/b', 2_000_000_000, { host })),
  );
  expect(await sql('select host from metamine.of_one')).toEqual([{ host: 'one' }]);
});
