import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { storeKeyOf, storeLabelOf } from '#built/src/indexer/store-identity.js';
import { parseAddress } from '#built/stores/postgres/address.js';
import { Server } from '#built/stores/postgres/server.js';
import { selfSigned } from '../../support/certificate.js';
import { usePostgres } from '../../support/postgres.js';
import { eventually, PROJECT, sandbox, scratch, write } from '../../support/sandbox.js';
import { recordAt } from '../contract.js';
import { fill } from '../open.js';
import { openHost, recordsIn } from './open.js';

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

const own = selfSigned('localhost');
let port;
const postgres = usePostgres(async () => {
  const probe = createServer();
  port = await listening(probe);
  await once(probe.close(), 'close');
  return {
    settings: { listen_addresses: '127.0.0.1', port, ssl: 'on' },
    files: { 'server.crt': own.certificate, 'server.key': own.key },
  };
});

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/^PG/.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv('HOME', scratch());
});
afterEach(() => vi.unstubAllEnvs());

const urlAt = (place, rest = 'postgres') =>
  `postgres://admin:${postgres.server.password}@${place}/${rest}`;

async function usesTls(url) {
  let rows;
  const ask = async (sql) =>
    (rows = await sql('select ssl from pg_stat_ssl where pid = pg_backend_pid()'));
  await (await Server.open(url, (server) => server.transact(ask))).close();
  return rows[0].ssl;
}

/** A way to the server's socket, which has no TLS, and which can be made to fall silent. */
async function relay() {
  const state = { silent: false, place: '' };
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(join(postgres.server.home, `.s.PGSQL.${port}`));
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.push(from);
      from.on('data', (bytes) => state.silent || to.write(bytes));
      from.on('error', () => to.destroy()).on('close', () => to.destroy());
    }
  });
  state.place = `127.0.0.1:${await listening(server)}`;
  onTestFinished(() => void (server.close(), sockets.forEach((socket) => socket.destroy())));
  return state;
}

describe('an address', () => {
  it.each([
    ['postgres:///catalog', { dbname: 'catalog' }],
    ['postgresql://me@/db?host=/run/pg', { user: 'me', dbname: 'db', host: '/run/pg' }],
    [
      'postgres://a%20b:p@s%2Fs:@[::1]:6/d',
      { user: 'a b', password: 'p@s/s:', host: '::1', port: '6', dbname: 'd' },
    ],
    [
      'postgres://h?password=a=b+c&sslmode=require',
      { host: 'h', password: 'a=b+c', sslmode: 'require' },
    ],
  ])('%s is read as libpq reads it', (url, address) => expect(parseAddress(url)).toEqual(address));

  it.each([
    ...['postgres://u:sesame/x@h/d', 'postgres://u:1/sesame@h/d', 'postgres://u:1?sesame@h/d'],
    ...['postgres://u:sesame%@h/d', 'postgres://u:sesame', 'host=h password=sesame', ''],
    ...[
      'mysql://u:sesame@h/d',
      'postgres://u:sesame@h/d?sslmode=on',
      'postgres://u:sesame@h:99999',
    ],
  ])('"%s" is refused without being repeated', (url) => {
    expect(() => parseAddress(url)).toThrow(/^the PostgreSQL address (?!.*sesame)/);
  });

  it('names the same store under any password', () => {
    const urls = ['postgres://u:one@h:1/d', 'postgres://u@h:1/d?password=two'];
    const specs = urls.map((url) => ({ name: 'postgres', options: { url } }));
    expect(specs.map(storeLabelOf)).toEqual(['postgres h:1/d', 'postgres h:1/d']);
    expect(storeKeyOf(specs[0], 'nas')).toBe(storeKeyOf(specs[1], 'nas'));
  });

  it('is completed from the PG* variables and the password file', async () => {
    const { name, url } = await postgres.database();
    const PGPASSFILE = write(
      join(scratch(), 'pgpass'),
      `*:*:*:admin:${postgres.server.password}\n`,
    );
    chmodSync(PGPASSFILE, 0o600);
    const variables = {
      PGHOST: postgres.server.home,
      PGPORT: port,
      PGDATABASE: name,
      PGUSER: 'admin',
    };
    for (const [variable, value] of Object.entries(variables)) vi.stubEnv(variable, String(value));
    await expect(openHost(undefined)).rejects.toThrow(/wants a password/);
    vi.stubEnv('PGPASSFILE', PGPASSFILE);
    await fill(await openHost(undefined, 'one'), [recordAt('/a')]);
    vi.stubEnv('PGPASSFILE', undefined).stubEnv('PGPASSWORD', postgres.server.password);
    await fill(await openHost(undefined, 'two'), [recordAt('/a')]);
    expect(await recordsIn(url)).toHaveLength(2);
  });
});

describe('TLS', () => {
  it('is used where the server has it, and insisted on when asked', async () => {
    const [direct, { place }] = [`127.0.0.1:${port}`, await relay()];
    expect(await usesTls(urlAt(direct))).toBe(true);
    expect(await usesTls(urlAt(direct, 'postgres?sslmode=require'))).toBe(true);
    expect(await usesTls(urlAt(direct, 'postgres?sslmode=disable'))).toBe(false);
    expect(await usesTls(urlAt(place))).toBe(false);
    vi.stubEnv('PGSSLMODE', 'require');
    await expect(usesTls(urlAt(place))).rejects.toThrow(/does not support SSL/);
  });

  it('checks the authority, and with verify-full the name', async () => {
    const mode = (name, host = '127.0.0.1') =>
      usesTls(urlAt(`${host}:${port}`, `postgres?sslmode=${name}`));
    await expect(mode('verify-ca')).rejects.toThrow(/self.signed/);
    vi.stubEnv('PGSSLROOTCERT', write(join(scratch(), 'ca'), own.certificate));
    expect([await mode('verify-ca'), await mode('verify-full', 'localhost')]).toEqual([true, true]);
    await expect(mode('verify-full')).rejects.toThrow(/does not match/);
    vi.stubEnv('PGSSLROOTCERT', write(join(scratch(), 'ca'), selfSigned('other').certificate));
    await expect(mode('require')).rejects.toThrow(/self.signed/);
  });
});

describe('a failure', () => {
  it('never shows the password', async () => {
    const url = postgres.server.urlOf('postgres').replace(postgres.server.password, 'sesame');
    const error = await openHost(url).catch((reason) => reason);
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain('sesame');
    const box = sandbox();
    box.configure({ stores: [{ type: 'postgres', url }] });
    const runs = [await box.run('scan', box.tree), await box.run('find', '--from', url)];
    for (const { code, stderr } of runs)
      expect([code, stderr]).toEqual([1, expect.stringMatching(/authentication failed/)]);
    runs.push(await box.run('status'), await box.run('status', '--json'));
    box.configure({ stores: [{ type: 'postgres', url: url.replace('sesame', 'a/sesame') }] });
    runs.push(await box.run('status'));
    expect(runs.at(-1).code).toBe(2);
    expect(JSON.stringify(runs)).not.toContain('sesame');
  });

  it('comes as a timeout when the server falls silent', async () => {
    const [{ name }, way] = [await postgres.database(), await relay()];
    const url = urlAt(way.place, `${name}?connect_timeout=1&sslmode=disable`);
    const store = await openHost(url, 'laptop', { timeout: 2 });
    way.silent = true;
    await expect(fill(store, [recordAt('/a')])).rejects.toThrow(/timeout/);
    await expect(openHost(url)).rejects.toThrow(/cannot connect.*timeout/);
  });

  it('ends the wait for a silent server when the store is closed', async () => {
    const [{ name }, way] = [await postgres.database(), await relay()];
    const store = await openHost(urlAt(way.place, name), 'laptop', { timeout: 3600 });
    way.silent = true;
    const waiting = expect(store.has('/a')).rejects.toMatchObject({ code: 'STORE' });
    await new Promise(setImmediate);
    await store.close();
    await waiting;
  });

  it('of an idle connection is not noticed', async () => {
    const { url, sql } = await postgres.database();
    const store = await openHost(url);
    const others = `from pg_stat_activity where datname = current_database() and application_name = 'metamine'`;
    await sql(`select pg_terminate_backend(pid) ${others}`);
    await eventually(async () => expect(await sql(`select ${others}`)).toEqual([]));
    await fill(store, [recordAt('/a')]);
    expect(await recordsIn(url)).toHaveLength(1);
  });
});

describe('the roles of the manual', () => {
  it('let a host write its own rows only, and a reader none', async () => {
    const { name, url, sql } = await postgres.database();
    await fill(await openHost(url, 'laptop'), [recordAt('/a')]);
    const manual = readFileSync(join(PROJECT, 'docs/postgres.md'), 'utf8');
    await sql(
      /## Roles.*?```sql(.*?)```/s
        .exec(manual)[1]
        .replaceAll("'...'", `'${postgres.server.password}'`),
    );
    const as = (role) => postgres.server.urlOf(name, role);
    await fill(await openHost(as('nas'), 'nas'), [recordAt('/a')]);
    await expect(openHost(as('nas'), 'laptop')).rejects.toThrow(/row-level security/);
    await expect(openHost(as('search'), 'search')).rejects.toThrow(/permission denied/);
    expect((await recordsIn(as('search'))).map(({ host }) => host)).toEqual(['laptop', 'nas']);
    const server = await Server.open(as('search'), async () => {});
    await server.transact(async (run) => {
      await run('set local enable_seqscan = off');
      const plan = await run(`explain select from metamine.records where terms @@ 'a'::tsquery`);
      expect(JSON.stringify(plan)).toContain('Index Cond');
    });
    await server.close();
  });
});
