/** Connections to one PostgreSQL database. A lost one fails its own work and nothing else. */
import { setImmediate } from 'node:timers/promises';
import pg from 'pg';
import { messageOf, MetamineError } from '../../src/model/errors.js';
import { resolveAddress } from './address.js';
import { CLOSING_MS, Connections } from './connections.js';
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

/** Compiling takes longer than these statements do, and floats must come back exact. */
const COMMON_SETTINGS = 'set local jit = off; set local extra_float_digits = 1';

/** Lifts the server's limit on a whole transaction, which it has from version 17 on. */
const NO_TRANSACTION_TIMEOUT = `select set_config('transaction_timeout', '0', true)
  where current_setting('transaction_timeout', true) is not null`;

/**
 * A full pipe blocks this thread. If the server has meanwhile ended the session, its reason must be
 * read before a write fails and drops it. The sockets are polled between two immediates.
 */
async function readSockets(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

export class Server {
  /** Server and database, without any secret. */
  readonly place: string;
  readonly #connections: Connections;
  readonly #timeoutMs: number;
  #closing: Promise<void> | undefined;

  private constructor(url: string | undefined, timeout: number) {
    this.#timeoutMs = Math.ceil(timeout * 1000);
    this.#connections = new Connections(resolveAddress(url), this.#timeoutMs);
    this.place = this.#connections.place;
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

  #sqlOf(client: pg.PoolClient, timeoutMs?: number): Sql {
    return async <Row>(text: string, values?: readonly unknown[], onSent?: () => void) => {
      const query = { text, values: values as unknown[], query_timeout: timeoutMs };
      try {
        const result = client.query(query);
        if (onSent) client.connection.stream.write('', () => onSent());
        return (await result).rows as Row[];
      } catch (error) {
        // The error of `pg` is not kept as the cause: it can hold the client, and so the password.
        const cause =
          error instanceof pg.DatabaseError ? error : (this.#connections.lossOf(client) ?? error);
        throw new MetamineError('STORE', `PostgreSQL at ${this.place}: ${messageOf(cause)}`);
      }
    };
  }

  /** Runs `work` as one transaction, in which every statement has the timeout, unless told not to. */
  async transact<Result>(
    work: (sql: Sql) => Promise<Result>,
    { hasTimeout = true } = {},
  ): Promise<Result> {
    const client = await this.#connections.take();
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
      if (!hasTimeout) await sql(NO_TRANSACTION_TIMEOUT);
      const result = await work(sql);
      await sql('commit');
      failed = false;
      return result;
    } finally {
      // Dropping the connection rolls back, without waiting for a server that may be gone.
      client.release(failed);
    }
  }

  /**
   * The rows of a query, from one snapshot and a page at a time. Their reader sets the pace, so the
   * server's time limits are lifted for this one transaction.
   */
  async *stream<Row>(text: string, values: readonly unknown[], page = 500): AsyncGenerator<Row> {
    const client = await this.#connections.take();
    const sql = this.#sqlOf(client);
    let [failed, hasGiven] = [true, false];
    try {
      // The planner takes each lexeme prefix for 2% of the table, and so shuns the index for a range.
      await sql(`begin read only; ${COMMON_SETTINGS};
        set local statement_timeout = 0;
        set local idle_in_transaction_session_timeout = 0;
        ${NO_TRANSACTION_TIMEOUT};
        set local enable_seqscan = off;
        set local work_mem = '64MB';
        set local cursor_tuple_fraction = 1`);
      await sql(`declare found no scroll cursor for ${text}`, values);
      for (;;) {
        const rows = await sql<Row>(`fetch ${page} from found`);
        if (rows.length < page) {
          // The last rows need the server no more, however long their reader takes.
          await sql('commit');
          failed = false;
          return yield* rows;
        }
        yield* rows;
        hasGiven = true;
        await readSockets();
      }
    } catch (error) {
      if (!hasGiven) throw error;
      throw new MetamineError('STORE', `${messageOf(error)}; the results are incomplete`);
    } finally {
      client.release(failed);
    }
  }

  /** Also ends work that is under way, so a server that hangs cannot hold up a shutdown. */
  close(): Promise<void> {
    return (this.#closing ??= this.#connections.close());
  }
}
