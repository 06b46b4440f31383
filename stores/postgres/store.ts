/** One host's records in a database that many hosts share. */
import { randomUUID } from 'node:crypto';
import { pathFromBytes } from '../../src/fs/paths.js';
import { MetamineError } from '../../src/model/errors.js';
import type { FileRecord } from '../../src/model/record.js';
import type { Store } from '../../src/model/store.js';
import type { TextStore } from '../../src/model/text-store.js';
import { PostgresTextStore } from './fulltext/store.js';
import { followRenames } from './renames.js';
import { keyOf, lockHost, packRows, rowOf, upsertRows } from './rows.js';
import type { HostRow, Row } from './rows.js';
import { mergeSaved, noteChanges, restoreStubs } from './saved.js';
import { prepareSchema } from './schema.js';
import type { Server, Sql } from './server.js';

/** By path: a row, or nothing for a removal. */
type Batch = Map<string, Row | undefined>;

const DELETE = 'delete from metamine.records where host = $1 and key = any($2) and not stub';

/**
 * For a batch that more will follow. The word index takes its entries in larger lots, and the last,
 * ordinary batch merges what is left. `finish()` waits for the log, and notices if a batch was lost.
 */
const IN_BULK = `set local gin_pending_list_limit = '32MB'; set local work_mem = '128MB';
  set local synchronous_commit = off`;

const MOST_CHANGES = 1000;
const MOST_BYTES = 4 * 2 ** 20;
const PAGE = 10_000;

export class PostgresStore implements Store {
  /** @internal */
  readonly textStore: TextStore;
  readonly #server: Server;
  readonly #host: string;
  #batch: Batch = new Map();
  #bytes = 0;
  /** The server writes one batch while the next is gathered. A failure stays here for every later call. */
  #writing: Promise<void> = Promise.resolve();
  /** The host's row as this store last saw or left it. */
  #known: HostRow | undefined;
  /** Whether removals since the last finish may come from a comparison with `list()`. */
  #listed = false;

  constructor(server: Server, host: string) {
    this.#server = server;
    this.#host = host;
    this.textStore = new PostgresTextStore(server, host);
  }

  /** A wipe, a restore or a failover between two batches must not pass for a finished round. */
  async #write<Result>(work: (sql: Sql) => Promise<Result>, finishes = false): Promise<Result> {
    const revision = randomUUID();
    const [result, finished] = await this.#server.transact(async (sql) => {
      const found = await lockHost(sql, this.#host);
      if (found.revision !== this.#known?.revision) {
        throw new MetamineError(
          'CONFLICT',
          `something else changed the rows of ${this.#host}; if that is another index, give each a host of its own`,
        );
      }
      const done = await work(sql);
      const mark = finishes ? revision : found.finished;
      await sql(
        'update metamine.hosts set revision = $2, finished = $3, updated = now() where host = $1',
        [this.#host, revision, mark],
      );
      return [done, mark] as const;
    });
    this.#known = { revision, finished };
    return result;
  }

  async #startWriting(inBulk = false): Promise<void> {
    const [batch, host] = [this.#batch, this.#host];
    if (batch.size === 0) return;
    [this.#batch, this.#bytes] = [new Map<string, undefined>(), 0];
    const rows = [...batch.values()].filter((row) => row !== undefined);
    const [packed, ids] = [packRows(rows), rows.map(({ id }) => id)];
    const keys = [...batch.keys()].map(keyOf);
    const removed = [...batch.keys()].filter((path) => !batch.get(path)).map(keyOf);
    await this.#writing;
    // Each step needs a turn of this thread, so the server would idle if the next batch began at once.
    await new Promise<void>((underWay) => {
      this.#writing = this.#write(async (sql) => {
        if (inBulk) await sql(IN_BULK);
        const saved = await noteChanges(sql, host, keys, ids);
        if (removed.length > 0) await sql(DELETE, [host, removed]);
        await upsertRows(sql, host, packed, underWay);
        await mergeSaved(sql, host, saved);
      });
      this.#writing.then(underWay, () => underWay());
    });
  }

  async #flush(): Promise<void> {
    await this.#startWriting();
    await this.#writing;
  }

  #change(path: string, change?: Row): Promise<void> | undefined {
    this.#batch.set(path, change);
    this.#bytes += change?.record.length ?? 0;
    const isFull = this.#batch.size >= MOST_CHANGES || this.#bytes >= MOST_BYTES;
    return isFull ? this.#startWriting(true) : undefined;
  }

  store(record: FileRecord): Promise<void> | undefined {
    const own = record.host === this.#host ? record : { ...record, host: this.#host };
    return this.#change(record.path, rowOf(own));
  }

  remove(path: string): Promise<void> | undefined {
    return this.#change(path);
  }

  async clear(): Promise<void> {
    for await (const path of this.list()) await this.remove(path);
    await this.textStore.clear();
  }

  async has(path: string): Promise<number | undefined> {
    await this.#flush();
    const [row] = await this.#server.transact((sql) =>
      sql<{ indexed: number }>(
        'select indexed from metamine.records where host = $1 and key = $2 and not stub',
        [this.#host, keyOf(path)],
      ),
    );
    return row && Math.floor(row.indexed / 1000);
  }

  async *list(): AsyncGenerator<string> {
    await this.#flush();
    this.#listed = true;
    for (let after: Buffer | undefined = Buffer.of(); after;) {
      const values: unknown[] = [this.#host, after];
      const page = await this.#server.transact((sql) =>
        sql<{ key: Buffer; path: Buffer }>(
          `select key, path from metamine.records where host = $1 and key > $2 and not stub
          order by key limit ${PAGE}`,
          values,
        ),
      );
      for (const { path } of page) yield pathFromBytes(path);
      after = page[PAGE - 1]?.key;
    }
  }

  async finish(): Promise<void> {
    await this.#flush();
    if (this.#known?.finished !== this.#known?.revision) {
      await this.#write(async (sql) => {
        await followRenames(sql, this.#host, this.#listed);
        if (!this.#known?.finished) await restoreStubs(sql, this.#host);
      }, true);
    }
    this.#listed = false;
  }

  /** Rows that were never finished, or that someone else has changed, equal no earlier state. */
  async fingerprint(): Promise<string> {
    await this.#writing;
    await prepareSchema(this.#server);
    return this.#server.transact(async (sql) => {
      this.#known = await lockHost(sql, this.#host);
      // No trigger tells of a partition that was dropped or truncated by itself.
      const first = await sql('select from metamine.records where host = $1 order by key limit 1', [
        this.#host,
      ]);
      return `${this.#known.finished ?? randomUUID()}/${first.length}`;
    });
  }

  close(): Promise<void> {
    return this.#server.close();
  }
}
