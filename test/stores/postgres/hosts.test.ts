import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { usePostgres } from '../../support/postgres.js';
import { eventually, jsonLines, page, sandbox, write } from '../../support/sandbox.js';

const postgres = usePostgres();

const exported = async (box, ...args) =>
  jsonLines(await box.ok('export', '--format', 'ndjson', ...args));

it('equals the indexes of three daemons after the server was killed under them', async () => {
  const { url, sql } = await postgres.database();
  const { tree } = sandbox();
  const hosts = ['laptop', 'nas', 'studio'].map((host) => {
    const box = sandbox();
    box.configure({
      host,
      stores: [{ type: 'postgres', url }],
      watch: { quiet: 0.05, flush: 0.2 },
    });
    return { ...box, host, daemon: box.start(['watch', tree]) };
  });
  const at = (name) => join(tree, name);
  const addPages = (folder) => {
    for (let n = 0; n < 150; n++) write(at(`${folder}/${n}.html`), page(`${folder} ${n}`));
  };
  const statusOf = async (box) => JSON.parse(await box.ok('status', '--json'));
  addPages('first');
  await eventually(async () =>
    expect(await sql('select distinct host from metamine.records')).toHaveLength(3),
  );

  // A lock holds each daemon in the middle of a write until the server dies.
  const blocker = sql('begin; lock metamine.records in share mode; select pg_sleep(100)').catch(
    () => 'killed',
  );
  const sessions = (wait) => sql('select from pg_stat_activity where wait_event = $1', [wait]);
  await eventually(async () => expect(await sessions('PgSleep')).toHaveLength(1));
  addPages('second');
  await eventually(async () => expect(await sessions('relation')).toHaveLength(3));
  await postgres.server.kill();
  expect(await blocker).toBe('killed');

  addPages('third');
  renameSync(at('first'), at('moved'));
  for (let n = 0; n < 50; n++) rmSync(at(`second/${n}.html`));
  write(at('moved/0.html'), page('Changed'));
  writeFileSync(Buffer.from([...Buffer.from(at('latin')), 0xe9]), 'x');
  const deep = at(`${'d'.repeat(199)}/`.repeat(19));
  mkdirSync(deep, { recursive: true });
  write(deep + 'n'.repeat(4000 - deep.length), 'x');
  for (const box of hosts) {
    await eventually(async () => {
      const { records, stores } = await statusOf(box);
      expect([records, stores[0].error]).toEqual([402, expect.stringContaining('PostgreSQL')]);
    });
  }

  await postgres.server.start();
  await Promise.all(hosts.map((box) => box.ok('sync')));
  const catalogue = await exported(hosts[0], '--from', url);
  expect(catalogue).toHaveLength(3 * 402);
  for (const box of hosts) {
    expect(catalogue.filter(({ host }) => host === box.host)).toEqual(await exported(box));
    expect(JSON.stringify([box.daemon.output, await statusOf(box)])).not.toContain(
      postgres.server.password,
    );
    box.daemon.child.kill('SIGTERM');
    expect((await box.daemon.done).code).toBe(0);
  }
  const counts = await hosts[0].ok('values', 'host', 'title:changed', '--json', '--from', url);
  expect(jsonLines(counts)).toEqual(hosts.map(({ host }) => ({ value: host, count: 1 })));
});

it('is filled again by the next scan after rows or schema were lost', async () => {
  const { url, sql } = await postgres.database();
  const box = sandbox();
  box.configure({ stores: [{ type: 'postgres', url }] });
  for (const name of 'abc') box.write(`${name}.html`, page(name));
  await box.scan();
  for (const loss of [
    'delete from metamine.records where id = 2',
    'drop schema metamine cascade',
  ]) {
    await sql(loss);
    await box.scan();
    expect(await exported(box, '--from', url)).toEqual(await exported(box));
  }
});
