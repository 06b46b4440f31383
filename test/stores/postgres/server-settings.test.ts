/** What an admin may have set on the server: publications, rights and time limits. */
import { expect, onTestFinished, test } from 'vitest';
import { EVERYTHING } from '#built/src/query/tree.js';
import { POSTGRES_MIGRATIONS } from '#built/stores/postgres/migrations/list.js';
import { remakeSearchColumns } from '#built/stores/postgres/migrations/steps.js';
import { Server } from '#built/stores/postgres/server.js';
import { openPostgresSource } from '#built/stores/postgres/source.js';
import { usePostgres } from '../../support/postgres.js';
import { all } from '../../support/queries.js';
import { eventually, sandbox } from '../../support/sandbox.js';
import { recordAt } from '../contract.js';
import { fill } from '../open.js';
import { openHost, recordsIn } from './open.js';

const postgres = usePostgres(async () => ({ settings: { wal_level: 'logical' } }));

const SESSION = `from pg_stat_activity where datname = current_database() and application_name = 'metamine'`;
const WAITING = `${SESSION} and state = 'idle in transaction' and query like 'fetch%'`;
const ROWS = 1700;

async function filled() {
  const database = await postgres.database();
  const store = await openHost(database.url);
  const folder = `/${'long/'.repeat(200)}`;
  await fill(
    store,
    Array.from({ length: ROWS }, (_, at) => recordAt(folder + at)),
  );
  await store.close();
  return database;
}

/** Starts `find`, and reads none of its output until `finish` is called. */
function findIntoFullPipe(url) {
  const { child, done } = sandbox().start(['find', '--from', url, 'host:laptop']);
  child.stdout.pause();
  const finish = () => (child.stdout.resume(), done);
  onTestFinished(() => void child.stdout.resume());
  return finish;
}

test('a database that publishes all its tables can be set up, written and upgraded', async () => {
  const { url, sql } = await postgres.database();
  await sql('create publication everything for all tables');
  const store = await openHost(url);
  await fill(store, [recordAt('/a'), recordAt('/b')]);
  await store.remove('/a');
  await store.finish();
  await sql('update metamine.version set version = version');
  // As the first release made the table.
  await sql('alter table metamine.version replica identity default');
  POSTGRES_MIGRATIONS.push([remakeSearchColumns]);
  onTestFinished(() => void POSTGRES_MIGRATIONS.pop());
  await openHost(url);
  expect(await recordsIn(url)).toMatchObject([{ path: '/b' }]);
});

test.each([
  ['database', 'select'],
  ['schema', 'create schema metamine'],
])('a role that may not create in the %s is given the grant that helps', async (kind, prepare) => {
  const { name, sql } = await postgres.database();
  await sql(`${prepare}; create role "No-${kind}" login password '${postgres.server.password}'`);
  const [box, url] = [sandbox(), postgres.server.urlOf(name, `No-${kind}`)];
  box.write('a.txt', '');
  box.configure({ stores: [{ type: 'postgres', url }] });
  const { code, stderr } = await box.run('scan', box.tree);
  expect([code, stderr]).toEqual([2, expect.not.stringContaining('catches up')]);
  await sql(new RegExp(`grant .* on ${kind} .*`).exec(stderr)[0]);
  await box.scan();
  expect(await recordsIn(url)).toHaveLength(1);
});

test("a slow pipe gets every row under the server's time limits", async () => {
  const { name, url, sql } = await filled();
  const { password } = postgres.server;
  await sql(`create role hasty login superuser password '${password}'`);
  for (const limit of ['idle_in_transaction_session', 'statement', 'transaction'])
    await sql(`alter role hasty set ${limit}_timeout = '2s'`);
  const hasty = postgres.server.urlOf(name, 'hasty');
  const finish = findIntoFullPipe(hasty);
  const server = await Server.open(hasty, async () => {});
  onTestFinished(() => server.close());
  expect(await all(server.stream('select 1 as one from pg_sleep(2.5)', []))).toEqual([{ one: 1 }]);
  await eventually(async () =>
    expect(await sql(`select ${WAITING} and state_change < now() - interval '2.5s'`)).toHaveLength(
      1,
    ),
  );
  const { code, stdout } = await finish();
  expect([code, stdout.split('\n').length - 1]).toEqual([0, (await recordsIn(url)).length]);
});

test('a session that is ended under a slow reader fails with the reason', async () => {
  const { url, sql } = await filled();
  const reason = /terminating connection due to administrator command; the results are incomplete/;
  async function terminate() {
    await eventually(async () => expect(await sql(`select ${WAITING}`)).toHaveLength(1));
    await sql(`select pg_terminate_backend(pid, 30000) ${WAITING}`);
  }
  const finish = findIntoFullPipe(url);
  await terminate();
  expect(await finish()).toMatchObject({ code: 1, stderr: expect.stringMatching(reason) });

  const source = await openPostgresSource(url);
  onTestFinished(() => source.close());
  const records = source.find(EVERYTHING);
  await records.next();
  await terminate();
  await expect(all(records)).rejects.toThrow(reason);
});
