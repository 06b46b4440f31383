/** Reads a postgres:// URL as libpq does. No message here repeats any part of one: it may be a password. */
import { MetamineError } from '../../src/model/errors.js';
import { objectionTo, PARAMETERS } from './parameters.js';
import type { Honoured } from './parameters.js';

/** For several servers, `host`, `hostaddr` and `port` are lists with commas. */
export type Address = Partial<Record<Honoured, string>>;

/** One of the servers of an address. */
export type Endpoint = Pick<Address, 'host' | 'hostaddr' | 'port'>;

const URL_PARTS =
  /^postgres(?:ql)?:\/\/(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?(?<servers>[^/?@]*)(?:\/(?<dbname>[^?@]*))?(?:\?(?<query>.*))?$/is;
const SERVER = /^(?:\[(?<ipv6>[\da-f:.]+)\]|(?<host>[^:[]*))(?::(?<port>\d*))?$/i;

function refuse(problem: string): never {
  throw new MetamineError('CONFIG', `the PostgreSQL address ${problem}`);
}

const refuseShape = (): never =>
  refuse('must look like postgres://USER:PASSWORD@HOST:PORT/DATABASE, with / ? @ % escaped');

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return refuse('has a % that starts no escape; write it as %25');
  }
}

function checked(address: Partial<Record<string, string>>): Address {
  for (const port of address.port?.split(',') ?? [])
    if (!/^\d*$/.test(port) || +port > 65535) refuse('has a port that is not from 0 to 65535');
  for (const [name, parameter] of PARAMETERS) {
    const value = address[name];
    const objection = value && objectionTo(value, parameter);
    const origin =
      value === process.env[parameter.variable ?? ''] ? ` (${parameter.variable})` : '';
    if (objection) refuse(`has ${name}${origin}, ${objection}`);
  }
  const requiresTls = address.ssl ?? address.requiressl === '1';
  return requiresTls ? { sslmode: 'require', ...address } : address;
}

function serversOf(list: string): Endpoint {
  const servers = list.split(',').map((server) => SERVER.exec(server)?.groups ?? refuseShape());
  const ports = servers.map(({ port }) => port);
  return {
    host: servers.map(({ ipv6, host }) => ipv6 ?? host).join(),
    port: ports.some(Boolean) ? ports.join() : undefined,
  };
}

/** What the URL itself says. */
export function parseAddress(url = 'postgres://'): Address {
  const { query = '', servers = '', ...parts } = URL_PARTS.exec(url)?.groups ?? refuseShape();
  const parameters = query.split('&').filter(Boolean);
  const given = parameters.map((parameter) => parameter.split(/=(.*)/s));
  if (given.some(([name = '']) => !PARAMETERS.has(name)))
    refuse(
      "has a parameter that is not one of libpq's; in a password, write & as %26 and ? as %3F",
    );
  const entries = [...Object.entries({ ...serversOf(servers), ...parts }), ...given].flatMap(
    ([name, value]) => (value ? [[name, decode(value)]] : []),
  );
  return checked(Object.fromEntries(entries) as Address);
}

/** The URL, with the PG* variables for what it leaves out. */
export function resolveAddress(url?: string): Address {
  const own = parseAddress(url);
  if (process.env.PGSERVICE && !(own.host && own.dbname))
    refuse('must name host and database itself, as metamine does not support PGSERVICE');
  const inherited = [...PARAMETERS].flatMap(([name, { variable = '' }]) =>
    process.env[variable] ? [[name, process.env[variable]]] : [],
  );
  return checked({ ...(Object.fromEntries(inherited) as Address), ...own });
}

/** The servers of an address, in its order. One port serves for all. */
export function endpointsOf(address: Address): Endpoint[] {
  const [hosts = [], numeric = [], ports = []] = [address.host, address.hostaddr, address.port].map(
    (list) => list?.split(','),
  );
  const length = Math.max(hosts.length, numeric.length, 1);
  const fits = (list: string[]): boolean => list.length === 0 || list.length === length;
  if (!fits(hosts) || !fits(numeric) || (ports.length > 1 && !fits(ports)))
    refuse('has lists of host, hostaddr and port that differ in length');
  return Array.from({ length }, (_, at) => ({
    host: hosts[at] || undefined,
    hostaddr: numeric[at] || undefined,
    port: (ports[at] ?? ports[0]) || undefined,
  }));
}

/** Server and database, for messages. */
export function placeOf({ hostaddr = '', host = hostaddr, port = '', dbname }: Address): string {
  const ports = port.split(',');
  const servers = host.split(',').map((name, at) => {
    const own = ports[at] ?? ports[0];
    return own ? `${name}:${own}` : name;
  });
  return `${servers.join()}${dbname ? `/${dbname}` : ''}`;
}
