/** Finds a connection as libpq does: server by server, and on each with and without TLS. */
import { setTimeout } from 'node:timers/promises';
import pg from 'pg';
import { codeOf, messageOf, MetamineError } from '../../src/model/errors.js';
import { endpointsOf, placeOf } from './address.js';
import type { Address } from './address.js';
import { clientClassFor, objectionToClient } from './authentication.js';
import { clientConfigsOf } from './client-config.js';

const MOST_CONNECTIONS = 10;
export const CLOSING_MS = 1000;

/** What each `target_session_attrs` asks of a server. */
const SESSION_TESTS: Partial<Record<string, string>> = {
  'read-write': `current_setting('transaction_read_only') = 'off'`,
  'read-only': `current_setting('transaction_read_only') = 'on'`,
  primary: 'not pg_catalog.pg_is_in_recovery()',
  standby: 'pg_catalog.pg_is_in_recovery()',
};

/** A server, the kind of session that is wanted of it, and a pool for each way to connect. */
interface Candidate {
  kind: string;
  pools: pg.Pool[];
}

class WrongKind extends Error {}

const firstOf = (error: unknown): unknown =>
  error instanceof AggregateError ? error.errors[0] : error;

/** Whether the next server should be tried. After any other failure, the next way to the same one is. */
function rulesOutServer(error: unknown): boolean {
  const { syscall } = error as { syscall?: string };
  const isStarting = codeOf(error) === '57P03';
  const isUnreachable = syscall === 'connect' || syscall === 'getaddrinfo';
  const isSilent = codeOf(error) === undefined && /timeout/.test(messageOf(error));
  return error instanceof WrongKind || isStarting || isUnreachable || isSilent;
}

export class Connections {
  /** Servers and database, without any secret. */
  readonly place: string;
  readonly #candidates: Candidate[];
  /** Each open client, with the error that ended it. */
  readonly #clients = new Map<pg.PoolClient, unknown>();
  readonly #accepted = new WeakSet<pg.PoolClient>();
  readonly #timeoutMs: number;

  constructor(address: Address, timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    const servers = endpointsOf(address).map((endpoint) => clientConfigsOf(address, endpoint));
    this.place = placeOf({ ...address, host: servers.map(([first]) => first?.host).join() });
    const ordered = servers
      .map((configs) => ({
        configs,
        rank: address.load_balance_hosts === 'random' ? Math.random() : 0,
      }))
      .sort((a, b) => a.rank - b.rank);
    const { target_session_attrs: wanted = 'any' } = address;
    const Client = clientClassFor(address);
    this.#candidates = (wanted === 'prefer-standby' ? ['standby', 'any'] : [wanted]).flatMap(
      (kind) =>
        ordered.map(({ configs }) => ({
          kind,
          pools: configs.map((config) => this.#poolOf({ ...config, Client })),
        })),
    );
  }

  /** Without a listener, the failure of a pool or a client would end the process. */
  #poolOf(config: pg.PoolConfig): pg.Pool {
    const clients = this.#clients;
    return new pg.Pool({ ...config, max: MOST_CONNECTIONS, allowExitOnIdle: true })
      .on('error', () => undefined)
      .on('connect', (client) => {
        clients.set(client, undefined);
        client.on('error', (error) => {
          if (clients.has(client)) clients.set(client, clients.get(client) ?? error);
        });
      })
      .on('remove', (client) => clients.delete(client));
  }

  async #take(pool: pg.Pool, kind: string): Promise<pg.PoolClient> {
    const client = await pool.connect();
    if (this.#accepted.has(client)) return client;
    try {
      const objection = objectionToClient(client);
      if (objection) throw new Error(objection);
      const test = SESSION_TESTS[kind];
      const query = { text: `select where ${test}`, query_timeout: this.#timeoutMs };
      if (test && (await client.query(query)).rowCount === 0)
        throw new WrongKind(`the server is not ${kind}, as target_session_attrs asks`);
      this.#accepted.add(client);
      return client;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  /** The caller releases it. */
  async take(): Promise<pg.PoolClient> {
    for (const { kind, pools } of this.#candidates) {
      const ready = pools.find(({ idleCount }) => idleCount > 0);
      // Another caller may get that connection first. If a new one fails, the full search says why.
      const client = ready && (await this.#take(ready, kind).catch(() => undefined));
      if (client) return client;
    }
    const failures: unknown[] = [];
    for (const { kind, pools } of this.#candidates) {
      let triesNext = false;
      for (const pool of pools) {
        try {
          return await this.#take(pool, kind);
        } catch (error) {
          failures.push(firstOf(error));
          triesNext = rulesOutServer(firstOf(error));
          if (triesNext) break;
        }
      }
      if (!triesNext) break;
    }
    // The error of `pg` is not kept as the cause: it can hold the client, and so the password.
    const reasons = [...new Set(failures.map(messageOf))].join('; ');
    throw new MetamineError('STORE', `cannot connect to PostgreSQL at ${this.place}: ${reasons}`);
  }

  /** Why the connection ended, if it has. To a later query, `pg` only says that it did. */
  lossOf(client: pg.PoolClient): unknown {
    return this.#clients.get(client);
  }

  async close(): Promise<void> {
    const ended = Promise.all(
      this.#candidates.flatMap(({ pools }) => pools.map((pool) => pool.end())),
    );
    await Promise.race([ended, setTimeout(CLOSING_MS, undefined, { ref: false })]);
    for (const client of this.#clients.keys()) client.connection.stream.destroy();
  }
}
