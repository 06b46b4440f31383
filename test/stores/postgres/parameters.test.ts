/** libpq's parameters, against a primary and a standby on loopback. */
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { parseAddress, placeOf } from '#built/stores/postgres/address.js';
import { clientConfigsOf } from '#built/stores/postgres/client-config.js';
import { Server } from '#built/stores/postgres/server.js';
import { selfSigned } from '../../support/certificate.js';
import { usePostgres } from '../../support/postgres.js';
import { scratch, write } from '../../support/sandbox.js';

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

const ACCESS = `local all all trust
hostssl all plain_only 127.0.0.1/32 reject
hostnossl all tls_only 127.0.0.1/32 reject
host all trusted 127.0.0.1/32 trust
host all cleartext 127.0.0.1/32 password
host all all 127.0.0.1/32 scram-sha-256
`;

const own = selfSigned('localhost');
const ports = {};
const serverAs = (name, files = {}) =>
  usePostgres(async () => ({
    settings: { listen_addresses: '127.0.0.1', port: (ports[name] = await freePort()), ssl: 'on' },
    files: {
      'server.crt': own.certificate,
      'server.key': own.key,
      'pg_hba.conf': ACCESS,
      ...files,
    },
  }));
const primary = serverAs('primary');
const standby = serverAs('standby');

beforeAll(async () => {
  for (const { server } of [primary, standby])
    for (const role of ['anyone', 'plain_only', 'tls_only', 'trusted', 'cleartext'])
      await server.query('postgres', `create role ${role} login password 'sesame'`);
  await standby.server.kill('SIGINT');
  write(join(standby.server.home, 'data/standby.signal'), '');
  chmodSync(join(standby.server.home, 'data/standby.signal'), 0o666);
  await standby.server.start();
});

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/^PG/.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv('HOME', scratch());
});
afterEach(() => vi.unstubAllEnvs());

async function sessionAt(url) {
  const server = await Server.open(url, async () => {});
  const [session] = await server
    .transact((sql) =>
      sql(`select ssl, version, current_setting('application_name') as name,
        case when pg_is_in_recovery() then 'standby' else 'primary' end as server
        from pg_stat_ssl where pid = pg_backend_pid()`),
    )
    .finally(() => server.close());
  return session;
}

/** `servers` names entries of `ports`; `nowhere` is a socket in an empty folder. */
function connect(query, user = 'anyone:sesame', servers = 'primary') {
  const list = servers
    .split(' ')
    .map((name) => (name in ports ? `127.0.0.1:${ports[name]}` : encodeURIComponent(scratch())));
  return sessionAt(`postgres://${user}@${list.join()}/postgres?${query}`);
}

const outcomeOf = (connecting, expected) =>
  expected instanceof RegExp
    ? expect(connecting).rejects.toThrow(expected)
    : expect(connecting).resolves.toMatchObject(expected);

test.each([
  ['anyone', 'sslmode=prefer', { ssl: true }],
  ['plain_only', 'sslmode=prefer', { ssl: false }],
  ['anyone', 'sslmode=allow', { ssl: false }],
  ['tls_only', 'sslmode=allow', { ssl: true }],
  ['anyone', 'ssl_max_protocol_version=TLSv1.2', { version: 'TLSv1.2' }],
  ['anyone', 'ssl_min_protocol_version=TLSv1&ssl_max_protocol_version=TLSv1.1', { ssl: false }],
  ['anyone', 'sslrootcert=/no/such/file', { ssl: true }],
  ['anyone', 'sslrootcert=/no/such/file&sslmode=require', /cannot read the TLS file/],
  ['anyone', 'sslrootcert=system', /self.signed/],
  ['plain_only', 'ssl=true', /pg_hba.conf rejects/],
  ['plain_only', 'requiressl=1', /pg_hba.conf rejects/],
  ['anyone', 'sslnegotiation=direct&sslmode=require', { ssl: true }],
  ['anyone', 'sslnegotiation=direct', /needs sslmode=require/],
  ['anyone', 'channel_binding=require', { ssl: true }],
  ['plain_only', 'channel_binding=require', /channel_binding is required/],
  ['cleartext', 'channel_binding=require', /channel_binding is required/],
  ['trusted', 'channel_binding=require', /channel_binding is required/],
  ['anyone', 'require_auth=md5,scram-sha-256', { ssl: true }],
  ['cleartext', 'require_auth=!md5,!none', { ssl: true }],
  ['cleartext', 'require_auth=!password', /does not allow the server's method, password/],
  ['trusted', 'require_auth=scram-sha-256', /does not allow the server's method, none/],
  ['trusted', 'require_auth=none', { ssl: true }],
  ['anyone', 'fallback_application_name=tool', { name: 'tool' }],
  ['anyone', 'gssencmode=disable&keepalives=1&keepalives_idle=5&keepalives_count=3', { ssl: true }],
  ['anyone', 'keepalives_interval=2&tcp_user_timeout=900&client_encoding=LATIN1', { ssl: true }],
  ['anyone', 'gssencmode=require', /has gssencmode, for which metamine takes only disable, prefer/],
  ['anyone', 'service=catalog', /has service, which metamine does not support/],
  ['anyone', 'keepalives=yes', /has keepalives, which must be a whole number/],
  ['anyone', 'require_auth=md5,!none', /has require_auth/],
  ['anyone', 'colour=blue', /not one of libpq's/],
])('%s with %s', (user, query, expected) => outcomeOf(connect(query, `${user}:sesame`), expected));

test('prefer falls back after any failure of TLS, and a failure of both names both', async () => {
  const stranger = write(join(scratch(), 'ca'), selfSigned('other').certificate);
  const junk = write(join(scratch(), 'junk'), 'no key');
  expect(await connect(`sslrootcert=${stranger}`)).toMatchObject({ ssl: false });
  expect(await connect(`sslcert=${junk}&sslkey=${junk}`)).toMatchObject({ ssl: false });
  expect(await connect(`sslcert=${junk}&sslcertmode=disable`)).toMatchObject({ ssl: true });
  await outcomeOf(connect(`sslrootcert=${stranger}`, 'tls_only:sesame'), /self.signed.*; pg_hba/);
});

test.each([
  ['standby primary', 'any', { server: 'standby' }],
  ['nowhere standby primary', 'read-write', { server: 'primary' }],
  ['standby primary', 'primary', { server: 'primary' }],
  ['primary standby', 'read-only', { server: 'standby' }],
  ['primary standby', 'standby', { server: 'standby' }],
  ['primary standby', 'prefer-standby', { server: 'standby' }],
  ['nowhere primary', 'prefer-standby', { server: 'primary' }],
  ['standby', 'read-write', /the server is not read-write, as target_session_attrs asks/],
])('of %s, target_session_attrs=%s', (servers, kind, expected) =>
  outcomeOf(connect(`target_session_attrs=${kind}`, undefined, servers), expected),
);

test('load_balance_hosts draws the order of the servers', async () => {
  const random = vi.spyOn(Math, 'random').mockReturnValueOnce(0.9).mockReturnValueOnce(0.1);
  const session = connect('load_balance_hosts=random', undefined, 'primary standby');
  random.mockRestore();
  expect(await session).toMatchObject({ server: 'standby' });
});

test('hostaddr is connected to, while host names the certificate and the password', async () => {
  const passfile = write(join(scratch(), 'passwords'), 'localhost:*:*:anyone:sesame\n');
  chmodSync(passfile, 0o600);
  const ca = write(join(scratch(), 'ca'), own.certificate);
  const query = `hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=${ca}&passfile=${passfile}`;
  const at = (host) => sessionAt(`postgres://anyone@${host}:${ports.primary}/postgres?${query}`);
  expect(await at('localhost')).toMatchObject({ ssl: true });
  await outcomeOf(at('other.invalid'), /does not match/);
});

test('a variable that cannot be honoured is named', async () => {
  vi.stubEnv('PGSERVICE', 'catalog');
  await outcomeOf(sessionAt(`postgres://127.0.0.1:${ports.primary}`), /PGSERVICE/);
  vi.stubEnv('PGGSSENCMODE', 'require');
  await outcomeOf(connect(''), /gssencmode \(PGGSSENCMODE\)/);
  expect(await connect('gssencmode=prefer')).toMatchObject({ ssl: true });
});

test('keepalives reach the socket options, and several servers are named in order', () => {
  const configOf = (address) => clientConfigsOf(address, { host: '/' })[0];
  expect(configOf({ keepalives: '0' }).keepAlive).toBe(false);
  expect(configOf({ keepalives_idle: '7' })).toMatchObject({
    keepAlive: true,
    keepAliveInitialDelayMillis: 7000,
  });
  expect(placeOf(parseAddress('postgres://u:p@a:1,b,c:3/d'))).toBe('a:1,b,c:3/d');
});
