/** Gives `pg` the defaults and the TLS modes of libpq, from which its own differ. */
import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions, SecureVersion } from 'node:tls';
import type { PoolConfig } from 'pg';
import { MetamineError, reasonOf } from '../../src/model/errors.js';
import type { Address, Endpoint } from './address.js';
import { passwordFor } from './password-file.js';

const SOCKET_FOLDER = '/var/run/postgresql';
const CONNECT_SECONDS = 10;
const KEEPALIVE_SECONDS = 10;

const isOptional = (mode: string): boolean => mode === 'allow' || mode === 'prefer';

function tlsOf(address: Address, mode: string, host: string): ConnectionOptions {
  function readPem(given: string | undefined, usualName: string): string | undefined {
    const file = given ?? join(homedir(), '.postgresql', usualName);
    try {
      const isNeeded = given !== undefined && !isOptional(mode);
      return isNeeded || existsSync(file) ? readFileSync(file, 'utf8') : undefined;
    } catch (error) {
      throw new MetamineError('CONFIG', `cannot read the TLS file ${file}: ${reasonOf(error)}`);
    }
  }
  const { sslrootcert, sslcert, sslkey, sslpassword } = address;
  const ca = sslrootcert === 'system' ? undefined : readPem(sslrootcert, 'root.crt');
  // Anyone can get a certificate from a public authority, so there only the name proves anything.
  const checksName = mode === 'verify-full' || ca === undefined;
  return {
    host,
    ...(isIP(host) ? {} : { servername: host }),
    ca,
    crl: readPem(address.sslcrl, 'root.crl'),
    ...(address.sslcertmode !== 'disable' && {
      cert: readPem(sslcert, 'postgresql.crt'),
      key: readPem(sslkey, 'postgresql.key'),
    }),
    passphrase: sslpassword,
    minVersion: address.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: address.ssl_max_protocol_version as SecureVersion | undefined,
    rejectUnauthorized: mode.startsWith('verify') || sslrootcert === 'system' || ca !== undefined,
    ...(checksName ? {} : { checkServerIdentity: () => undefined }),
  };
}

/** The ways to connect to one server, in the order in which to try them. */
export function clientConfigsOf(address: Address, endpoint: Endpoint): PoolConfig[] {
  const { port = '5432', hostaddr } = endpoint;
  const hasSocket = (): boolean => existsSync(`${SOCKET_FOLDER}/.s.PGSQL.${port}`);
  const name = endpoint.host ?? hostaddr ?? (hasSocket() ? SOCKET_FOLDER : 'localhost');
  const { user = userInfo().username, dbname: database = user } = address;
  const plain = {
    host: hostaddr ?? name,
    port: Number(port),
    user,
    password:
      address.password ?? ((): string => passwordFor(name, port, database, user, address.passfile)),
    database,
    options: address.options,
    application_name: address.application_name ?? address.fallback_application_name ?? 'metamine',
    connectionTimeoutMillis: Number(address.connect_timeout ?? CONNECT_SECONDS) * 1000,
    enableChannelBinding: address.channel_binding !== 'disable',
    keepAlive: Number(address.keepalives) !== 0,
    keepAliveInitialDelayMillis: Number(address.keepalives_idle ?? KEEPALIVE_SECONDS) * 1000,
    ssl: false,
    sslnegotiation: 'postgres' as const,
  };
  const { sslmode = 'prefer', sslnegotiation = 'postgres' } = address;
  if (plain.host.startsWith('/') || sslmode === 'disable') return [plain];
  // To name the public authorities is to ask for a check, which a plain connection would evade.
  const mode = address.sslrootcert === 'system' && isOptional(sslmode) ? 'verify-full' : sslmode;
  if (sslnegotiation === 'direct' && isOptional(mode))
    throw new MetamineError('CONFIG', 'sslnegotiation=direct needs sslmode=require or stronger');
  const ssl = tlsOf(address, mode, name);
  const secure = { ...plain, ssl, sslnegotiation } as PoolConfig;
  return mode === 'allow' ? [plain, secure] : mode === 'prefer' ? [secure, plain] : [secure];
}
