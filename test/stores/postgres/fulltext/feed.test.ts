/** The text in a database follows that of each host's index. */
import { copyFileSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { metamine } from '../../../api/library.js';
import { usePostgres } from '../../../support/postgres.js';
import { all } from '../../../support/queries.js';
import { eventually, PROJECT, scratch, write } from '../../../support/sandbox.js';
import { scanOf, scans } from '../../../support/scans.js';
import { marked } from '../../../support/text-cache.js';
import { openHost } from '../open.js';

const postgres = usePostgres();
const TABLES = ['text_files', 'texts', 'text_sections', 'text_words'];

async function database() {
  const { url, sql, name } = await postgres.database();
  const home = scratch();
  const at = (...names) => join(home, 'tree', ...names);
  write(at('a.txt'), 'apple orchard');
  write(at('sub/b.txt'), 'banana orchard');
  const optionsOf = ({ host = 'nas', sends = true, ...config } = {}) => ({
    index: join(home, host),
    config: { host, stores: [{ type: 'postgres', url, text: sends }], ...config },
  });
  async function ask(query, from = url) {
    const notes: string[] = [];
    const found = await all(
      metamine.find(query, { from, config: {}, onNote: (note) => notes.push(note) }),
    );
    return [...found.map(({ host, path }) => `${host} ${basename(path)}`), ...notes];
  }
  return {
    ...{ url, sql, name, home, at, optionsOf, ask },
    async scan(config?, options?) {
      const { storeErrors } = await metamine.scan(at(), { ...optionsOf(config), ...options });
      expect(storeErrors).toEqual([]);
    },
    words: async () =>
      (await sql('select word from metamine.text_words order by 1')).map(({ word }) => word),
    /** A row that is written again gets another `xmin`. */
    versions: () => sql('select xmin::text, text, place from metamine.text_sections order by 2, 3'),
    rows: async () =>
      (await Promise.all(TABLES.map((table) => sql(`select from metamine.${table}`)))).flat()
        .length,
  };
}

const saying = (text) => expect.stringContaining(text);

it('sends no text again for a rename, a copy, a lost cache or a rebuilt index', async () => {
  const { at, home, scan, ask, versions } = await database();
  await scan();
  const before = await versions();
  expect(before).toHaveLength(2);
  renameSync(at('a.txt'), at('c.txt'));
  copyFileSync(at('c.txt'), at('d.txt'));
  const expected = ['nas c.txt', 'nas d.txt'];
  await scan();
  expect(await ask('content:apple')).toEqual(expected);
  rmSync(join(home, 'nas/text.db'));
  await scan();
  expect(await ask('content:apple')).toEqual(expected);
  await scan({}, { rebuild: true });
  expect(await ask('content:apple')).toEqual(expected);
  expect(await versions()).toEqual(before);
});

it('keeps no word of a file that was changed, removed, excluded or forgotten', async () => {
  const { at, scan, words, rows, optionsOf, ask } = await database();
  write(at('c.txt'), 'cherry');
  write(at('private/d.txt'), 'damson');
  await scan();
  write(at('a.txt'), 'apricot tree');
  rmSync(at('c.txt'));
  await scan({ text: { exclude: ['private'] } });
  expect(await words()).toEqual(['apricot', 'banana', 'orchard', 'tree']);
  expect(await ask('has:content')).toEqual(['nas a.txt', 'nas b.txt']);
  await metamine.forget(at(), optionsOf());
  expect(await rows()).toBe(0);
});

it('follows the switch, and names the hosts whose text is missing', async () => {
  const { at, url, sql, scan, ask, rows } = await database();
  await scan({ sends: false });
  expect(await sql(`select from pg_tables where tablename like 'text%'`)).toEqual([]);
  expect(await ask('content:apple')).toEqual([saying('the database has no text')]);
  await scan();
  await scan({ host: 'laptop', sends: false });
  expect(await ask('content:apple')).toEqual(['nas a.txt', saying('no text is sent by laptop,')]);
  write(at('c.txt'), 'apple pie');
  await scan({}, { text: false });
  await scan({ host: 'laptop' });
  const found = ['laptop a.txt', 'nas a.txt', 'laptop c.txt'];
  expect(await ask('content:apple')).toEqual([...found, saying('the text of nas is incomplete')]);
  await scan({ sends: false });
  expect(await ask('content:pie')).toEqual(['laptop c.txt', saying('no text is sent by nas,')]);
  await scan({ host: 'laptop', text: false });
  expect(await rows()).toBe(0);
  await scan();
  await (await openHost(url, 'nas')).clear();
  expect(await rows()).toBe(0);
});

it('mends what others have deleted, also in a partition', async () => {
  const { sql, scan, ask, rows } = await database();
  await scan();
  const before = await rows();
  await sql('delete from metamine.text_sections where own ~ $1', ['apple']);
  expect(await ask('content:apple')).toEqual([saying('the text of nas is incomplete')]);
  await scan();
  expect(await ask('content:apple')).toEqual(['nas a.txt']);
  for (const table of TABLES)
    await sql(`alter table metamine.${table} rename to old_${table};
      create table metamine.${table} (like metamine.old_${table} including all) partition by list (host);
      create table metamine.all_${table} partition of metamine.${table} default`);
  await scan();
  expect([await rows(), await ask('content:apple')]).toEqual([before, ['nas a.txt']]);
});

it('shows no text that was cut short, and goes on with it', async () => {
  const { url, sql } = await database();
  const { textStore: store } = await openHost(url);
  async function* sections(failsAt?) {
    for (let at = 0; at < 1500; at++) {
      if (at === failsAt) throw new Error('killed');
      yield { text: 'word' };
    }
  }
  const counted = () => sql('select word, sections::integer from metamine.text_words');
  await store.begin();
  await expect(store.addText('name', 1500, sections(1200))).rejects.toThrow('killed');
  await store.begin();
  expect([await store.lacking(['name']), await counted()]).toEqual([
    ['name'],
    [{ word: 'word', sections: 1000 }],
  ]);
  await store.addText('name', 1500, sections());
  await store.setFiles([], []);
  expect([await store.lacking(['name']), await counted()]).toEqual([
    [],
    [{ word: 'word', sections: 1500 }],
  ]);
  await store.removeUnused(() => []);
  expect([await store.lacking(['name']), await counted()]).toEqual([['name'], []]);
});

it('answers a role that may only read, and tells one that may not', async () => {
  const { url, sql, name, scan, ask } = await database();
  const role = `${name}_reader`;
  const from = Object.assign(new URL(url), { username: role, password: 'secret' }).href;
  const grant = () => sql(`grant select on all tables in schema metamine to ${role}`);
  await scan({ sends: false });
  await sql(
    `create role ${role} login password 'secret'; grant usage on schema metamine to ${role}`,
  );
  await grant();
  await scan();
  expect(await ask('name:a', from)).toEqual(['nas a.txt']);
  await expect(ask('content:apple', from)).rejects.toThrow('may not read the tables of text');
  await grant();
  const hits = await all(metamine.search('apples', { from, config: {} }));
  expect(hits.map(marked)).toEqual(['[apple] orchard']);
});

it('leaves text of a later version alone, and still sends the records', async () => {
  const { at, sql, scan, ask, optionsOf } = await database();
  await scan();
  await sql('update metamine.text_version set version = 2');
  write(at('c.txt'), 'cherry');
  const { storeErrors } = await metamine.scan(at(), optionsOf());
  expect(storeErrors).toEqual([saying('has version 2')]);
  expect(await ask('name:c')).toEqual(['nas c.txt']);
  await expect(ask('content:apple')).rejects.toThrow('upgrade metamine');
});

it('reads the tables as version 1 wrote them', async () => {
  const { url, sql } = await postgres.database();
  for (const name of ['catalogue-v2.sql', 'catalogue-text-v1.sql'])
    await sql(readFileSync(join(PROJECT, 'test/fixtures', name), 'utf8'));
  const options = { from: url, config: {}, onNote: () => undefined };
  const hits = await all(
    metamine.search('invoices mueller "heat pump" 東京 "well known"', options),
  );
  expect(hits.map((hit) => [hit.page, hit.part, marked(hit)])).toEqual([
    [2, 'scans/bill.pdf', '[Invoice] for [Müller]: a wellknown [heatPump] from [東京]'],
  ]);
  const { textStore: store } = await openHost(url, 'example');
  expect([await store.begin(), await store.lacking(['13 first'])]).toEqual(['1 42', []]);
});

it('a scan sends the other text while OCR is under way', async () => {
  const { url, ask } = await database();
  const box = scans({ 'typed.txt': 'apple', 'scan.pdf': scanOf('w') }, true);
  Object.assign(box.config, { host: 'nas', stores: [{ type: 'postgres', url, text: true }] });
  const scanning = box.scan();
  const meanwhile = ['nas typed.txt', saying('the text of nas is incomplete')];
  await eventually(async () => expect(await ask('content:apple')).toEqual(meanwhile)).finally(() =>
    write(join(box.home, 'go'), ''),
  );
  await scanning;
  expect(await ask('content:shadew')).toEqual(['nas scan.pdf']);
});

it('a daemon sends records while text is held up, and catches up after an outage', async () => {
  const { at, sql, ask, optionsOf, words } = await database();
  const daemon = await metamine.watch(at(), optionsOf({ watch: { quiet: 0.05 } }));
  onTestFinished(() => daemon.close());
  await daemon.sync();
  expect(await ask('content:apple')).toEqual(['nas a.txt']);

  const blocker = sql(
    'begin; lock metamine.text_sections in share mode; select pg_sleep(100)',
  ).catch(() => 'killed');
  const sessions = (wait) => sql('select from pg_stat_activity where wait_event = $1', [wait]);
  await eventually(async () => expect(await sessions('PgSleep')).toHaveLength(1));
  write(at('c.txt'), 'cherry');
  await eventually(async () => expect(await sessions('relation')).toHaveLength(1));
  rmSync(at('a.txt'));
  await eventually(async () => expect(await ask('name:a')).toEqual([]));
  await postgres.server.kill();
  await blocker;
  await expect(daemon.sync()).rejects.toThrow('PostgreSQL');
  await postgres.server.start();
  await eventually(async () => expect(await ask('content:cherry')).toEqual(['nas c.txt']));
  await eventually(async () => expect(await words()).toEqual(['banana', 'cherry', 'orchard']));
});
