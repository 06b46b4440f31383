/** Reads a postgres:// URL as libpq does. No message here repeats any part of one: it may be a password. */
import { MetamineError } from '../../src/model/errors.js';

/** Each parameter of a URL, and the variable that stands in for it. */
const VARIABLES = {
  host: 'PGHOST',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  options: 'PGOPTIONS',
  application_name: 'PGAPPNAME',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  channel_binding: 'PGCHANNELBINDING',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslpassword: '',
} as const;

export type Address = Partial<Record<keyof typeof VARIABLES, string>>;

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

const URL_PARTS =
  /^postgres(?:ql)?:\/\/(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?(?:\[(?<ipv6>[\da-f:.]+)\]|(?<host>[^:/?@[]*))(?::(?<port>\d*))?(?:\/(?<dbname>[^?@]*))?(?:\?(?<query>.*))?$/is;

function refuse(problem: string): never {
  throw new MetamineError('CONFIG', `the PostgreSQL address ${problem}`);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return refuse('has a % that starts no escape; write it as %25');
  }
}

function checked(address: Address): Address {
  const { port = '1', sslmode = 'prefer', connect_timeout = '0' } = address;
  if (!/^\d+$/.test(port) || +port > 65535) refuse('has a port that is not from 0 to 65535');
  if (!/^\d+$/.test(connect_timeout)) refuse('has a connect_timeout that is not whole seconds');
  if (!SSL_MODES.includes(sslmode)) refuse(`has an sslmode other than ${SSL_MODES.join(', ')}`);
  return address;
}

/** What the URL itself says. */
export function parseAddress(url = 'postgres://'): Address {
  const { query = '', ipv6, host = ipv6, ...parts } = URL_PARTS.exec(url)?.groups ?? {};
  if (host === undefined) {
    refuse('must look like postgres://USER:PASSWORD@HOST:PORT/DATABASE, with / ? @ % escaped');
  }
  const parameters = query.split('&').filter(Boolean);
  const given = parameters.map((parameter) => parameter.split(/=(.*)/s));
  if (given.some(([name = '']) => !Object.hasOwn(VARIABLES, name))) {
    refuse(`has a parameter other than ${Object.keys(VARIABLES).join(', ')}`);
  }
  const entries = [...Object.entries({ host, ...parts }), ...given].flatMap(([name, value]) =>
    value ? [[name, decode(value)]] : [],
  );
  return checked(Object.fromEntries(entries) as Address);
}

/** The URL, with the PG* variables for what it leaves out. */
export function resolveAddress(url?: string): Address {
  const inherited = Object.entries(VARIABLES).flatMap(([name, variable]) =>
    process.env[variable] ? [[name, process.env[variable]]] : [],
  );
  return checked({ ...(Object.fromEntries(inherited) as Address), ...parseAddress(url) });
}

/** Server and database, for messages. */
export function placeOf({ host = '', port, dbname }: Address): string {
  return `${host}${port ? `:${port}` : ''}${dbname ? `/${dbname}` : ''}`;
}
