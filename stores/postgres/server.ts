/** Connections to one PostgreSQL database. A lost one fails its own work and nothing else. */
import { setTimeout } from 'node:timers/promises';
import pg from 'pg';
import { codeOf, messageOf, MetamineError } from '../../src/model/errors.js';
import { placeOf, resolveAddress } from './address.js';
import { clientConfigsOf } from './client-config.js';
import { newestVersion } from './migrations/list.js';

/**
 * Runs one statement, or several that have no parameters, and gives the rows. `onSent` is called once
 * the server needs nothing more from this thread to do so.
 */
export type Sql = <Row = never>(
  text: string,
  values?: readonly unknown[],
  onSent?: () => void,
) => Promise<Row[]>;

const DEFAULT_TIMEOUT = 60;
const MOST_CONNECTIONS = 10;
const CLOSING_MS = 1000;

/** Compiling takes longer than these statements do, and floats must come back exact. */
const COMMON_SETTINGS = 'set local jit = off; set local extra_float_digits = 1';

/** The failure comes to the caller through its query. Without a listener it would also end the process. */
const ignore = (): void => undefined;

/** What the server answers when it has no TLS, or allows this user none. */
const refusesTls = (error: unknown): boolean =>
  codeOf(error) === '28000' || messageOf(error).includes('does not support SSL');

export class Server {
  /** Server and database, without any secret. */
  readonly place: string;
  readonly #pools: pg.Pool[];
  readonly #clients = new Set<pg.PoolClient>();
  readonly #timeoutMs: number;
  #closing: Promise<void> | undefined;

  private constructor(url: string | undefined, timeout: number) {
    const address = resolveAddress(url);
    const configs = clientConfigsOf(address);
    this.place = placeOf({ ...address, host: configs[0]?.host });
    this.#timeoutMs = Math.ceil(timeout * 1000);
    this.#pools = configs.map((config) =>
      new pg.Pool({ ...config, max: MOST_CONNECTIONS, allowExitOnIdle: true })
        .on('error', ignore)
        .on('connect', (client) => this.#clients.add(client.on('error', ignore)))
        .on('remove', (client) => this.#clients.delete(client)),
    );
  }

  /** Connects, and runs `check` first. `timeout` is in seconds. */
  static async open(
    url: string | undefined,
    check: (server: Server) => Promise<void>,
    timeout = DEFAULT_TIMEOUT,
  ): Promise<Server> {
    const server = new Server(url, timeout);
    try {
      await check(server);
      return server;
    } catch (error) {
      await server.close();
      throw error;
    }
  }

  /** The error of `pg` is not kept as the cause: it can hold the client, and so the password. */
  #failure(error: unknown, prefix = ''): MetamineError {
    const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
    return new MetamineError('STORE', prefix + messageOf(first));
  }

  async #connect(): Promise<pg.PoolClient> {
    const failures: unknown[] = [];
    for (const pool of this.#pools.toSorted((a, b) => b.idleCount - a.idleCount)) {
      try {
        return await pool.connect();
      } catch (error) {
        failures.push(error);
        if (!refusesTls(error)) break;
      }
    }
    throw this.#failure(failures.at(-1), `cannot connect to PostgreSQL at ${this.place}: `);
  }

  #sqlOf(client: pg.PoolClient, timeoutMs?: number): Sql {
    return async <Row>(text: string, values?: readonly unknown[], onSent?: () => void) => {
      const query = { text, values: values as unknown[], query_timeout: timeoutMs };
      try {
        const result = client.query(query);
        if (onSent) client.connection.stream.write('', () => onSent());
        return (await result).rows as Row[];
      } catch (error) {
        throw this.#failure(error, `PostgreSQL at ${this.place}: `);
      }
    };
  }

  /** Runs `work` as one transaction, in which every statement has the timeout, unless told not to. */
  async transact<Result>(
    work: (sql: Sql) => Promise<Result>,
    { hasTimeout = true } = {},
  ): Promise<Result> {
    const client = await this.#connect();
    // The server's own timeout comes first if it can, as it leaves nothing running.
    const sql = this.#sqlOf(client, hasTimeout ? this.#timeoutMs + CLOSING_MS : undefined);
    let failed = true;
    try {
      // Settings last for the transaction only, so that a pooler may share the session.
      await sql(`begin isolation level read committed;
        set local statement_timeout = ${hasTimeout ? this.#timeoutMs : 0};
        set local idle_in_transaction_session_timeout = ${Math.max(this.#timeoutMs, 60_000)};
        ${COMMON_SETTINGS};
        set local metamine.version = ${newestVersion()};
        set local metamine.writing = on`);
      const result = await work(sql);
      await sql('commit');
      failed = false;
      return result;
    } finally {
      // Dropping the connection rolls back, without waiting for a server that may be gone.
      client.release(failed);
    }
  }

  /** The rows of a query, from one snapshot and a page at a time. It may take as long as it needs. */
  async *stream<Row>(text: string, values: readonly unknown[], page = 500): AsyncGenerator<Row> {
    const client = await this.#connect();
    const sql = this.#sqlOf(client);
    let failed = true;
    try {
      // The planner takes each lexeme prefix for 2% of the table, and so shuns the index for a range.
      await sql(`begin read only; ${COMMON_SETTINGS};
        set local enable_seqscan = off;
        set local work_mem = '64MB';
        set local cursor_tuple_fraction = 1`);
      await sql(`declare found no scroll cursor for ${text}`, values);
      for (let rows; !rows || rows.length === page;) {
        yield* (rows = await sql<Row>(`fetch ${page} from found`));
      }
      await sql('commit');
      failed = false;
    } finally {
      client.release(failed);
    }
  }

  async #end(): Promise<void> {
    const ended = Promise.all(this.#pools.map((pool) => pool.end()));
    await Promise.race([ended, setTimeout(CLOSING_MS, undefined, { ref: false })]);
    for (const client of this.#clients) client.connection.stream.destroy();
  }

  /** Also ends work that is under way, so a server that hangs cannot hold up a shutdown. */
  close(): Promise<void> {
    return (this.#closing ??= this.#end());
  }
}
