/** One host's row in `text_hosts`, under whose lock all its text is written. Records never wait for that. */
import { randomUUID } from 'node:crypto';
import { MetamineError } from '../../../src/model/errors.js';
import type { Server, Sql } from '../server.js';
import { hasTextTables, stateOfTables, TEXT_TABLES } from './schema.js';

export interface HostTextRow {
  revision: string;
  /** Whether the rows are as the host left them. */
  isIntact: boolean;
  cursor: string | null;
  complete_for: string | null;
  languages: string;
}

/** No trigger tells of a partition that was dropped or truncated by itself. */
const FILLED = `concat(${Object.entries(TEXT_TABLES)
  .map(
    ([table, key]) =>
      `(select '${table} ' from metamine.${table} where host = $1 order by ${key} limit 1)`,
  )
  .join()})`;

const DELETED_AT_ONCE = 2000;

export class HostText {
  readonly #server: Server;
  readonly #host: string;
  /** As this last saw or left it. */
  #revision: string | undefined;

  constructor(server: Server, host: string) {
    this.#server = server;
    this.#host = host;
  }

  /** Makes the row if there is none. */
  async open(): Promise<HostTextRow | undefined> {
    const [row] = await this.#server.transact(async (sql) => {
      await sql('insert into metamine.text_hosts (host) values ($1) on conflict do nothing', [
        this.#host,
      ]);
      return sql<HostTextRow>(
        `select revision, not damaged and filled = ${FILLED} as "isIntact", cursor, complete_for, languages
        from metamine.text_hosts where host = $1 for update`,
        [this.#host],
      );
    });
    this.#revision = row?.revision;
    return row;
  }

  /** A wipe, a restore or a failover between two writes must not pass for a finished round. */
  async write<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    const [host, revision] = [this.#host, randomUUID()];
    const result = await this.#server.transact(async (sql) => {
      const own = await sql(
        'select from metamine.text_hosts where host = $1 and revision = $2 for update',
        [host, this.#revision],
      );
      if (own.length === 0)
        throw new MetamineError(
          'CONFLICT',
          `something else changed the text of ${host}; if that is another index, give each a host of its own`,
        );
      const done = await work(sql);
      await sql(
        `update metamine.text_hosts set revision = $2, filled = ${FILLED} where host = $1`,
        [host, revision],
      );
      return done;
    });
    this.#revision = revision;
    return result;
  }

  #set(changes: string): Promise<unknown> {
    return this.write((sql) =>
      sql(`update metamine.text_hosts set ${changes} where host = $1`, [this.#host]),
    );
  }

  /** Deletes the text of an open host, in steps that each keep to the timeout. */
  async empty(): Promise<void> {
    await this.#set('damaged = true, cursor = null, complete_for = null');
    for (const [table, key] of Object.entries(TEXT_TABLES)) {
      const step = `delete from metamine.${table} where host = $1 and (${key}) in (
        select ${key} from metamine.${table} where host = $1 limit ${DELETED_AT_ONCE}) returning 1`;
      for (let count = DELETED_AT_ONCE; count === DELETED_AT_ONCE;)
        count = (await this.write((sql) => sql(step, [this.#host]))).length;
    }
    await this.#set('damaged = false');
  }

  /** A host that never sent text needs neither the tables nor any right to them. */
  async remove(): Promise<void> {
    const [server, values] = [this.#server, [this.#host]];
    const hasText = await server.transact(async (sql) => {
      if ((await stateOfTables(sql)) !== 'open') return false;
      const own = await sql('select from metamine.text_hosts where host = $1', values);
      return own.length > 0 && hasTextTables(sql, server.place);
    });
    if (!hasText) return;
    await this.open();
    await this.empty();
    await this.write((sql) => sql('delete from metamine.text_hosts where host = $1', values));
  }
}
