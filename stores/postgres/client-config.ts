/** Gives `pg` the defaults and the TLS modes of libpq, from which its own differ. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type { PoolConfig } from 'pg';
import { MetamineError, reasonOf } from '../../src/model/errors.js';
import type { Address } from './address.js';
import { passwordFor } from './password-file.js';

const SOCKET_FOLDER = '/var/run/postgresql';
const CONNECT_SECONDS = 10;

function readPem(given: string | undefined, usualName: string): string | undefined {
  const file = given ?? join(homedir(), '.postgresql', usualName);
  try {
    return given || existsSync(file) ? readFileSync(file, 'utf8') : undefined;
  } catch (error) {
    throw new MetamineError('CONFIG', `cannot read the TLS file ${file}: ${reasonOf(error)}`);
  }
}

function tlsOf(address: Address, mode: string): ConnectionOptions {
  const { sslrootcert, sslcert, sslkey, sslpassword } = address;
  const ca = sslrootcert === 'system' ? undefined : readPem(sslrootcert, 'root.crt');
  // Anyone can get a certificate from a public authority, so there only the name proves anything.
  const checksName = mode === 'verify-full' || ca === undefined;
  return {
    ca,
    cert: readPem(sslcert, 'postgresql.crt'),
    key: readPem(sslkey, 'postgresql.key'),
    passphrase: sslpassword,
    rejectUnauthorized: mode.startsWith('verify') || sslrootcert !== undefined || ca !== undefined,
    ...(checksName ? {} : { checkServerIdentity: () => undefined }),
  };
}

/** The ways to connect, in the order in which to try them. */
export function clientConfigsOf(address: Address): PoolConfig[] {
  const { port = '5432', sslmode = address.sslrootcert === 'system' ? 'require' : 'prefer' } =
    address;
  const hasSocket = (): boolean => existsSync(`${SOCKET_FOLDER}/.s.PGSQL.${port}`);
  const host = address.host ?? (hasSocket() ? SOCKET_FOLDER : 'localhost');
  const { user = userInfo().username, dbname: database = user } = address;
  const plain = {
    host,
    port: Number(port),
    user,
    password: address.password ?? ((): string => passwordFor(host, port, database, user)),
    database,
    options: address.options,
    application_name: address.application_name ?? 'metamine',
    connectionTimeoutMillis: Number(address.connect_timeout ?? CONNECT_SECONDS) * 1000,
    enableChannelBinding: address.channel_binding !== 'disable',
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    ssl: false,
  };
  if (host.startsWith('/') || sslmode === 'disable') return [plain];
  const secure = { ...plain, ssl: { host, ...tlsOf(address, sslmode) } };
  return sslmode === 'allow' || sslmode === 'prefer' ? [secure, plain] : [secure];
}
