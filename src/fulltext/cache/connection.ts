import { createRequire } from 'node:module';
import type * as Sqlite from '@photostructure/sqlite';
import { codeOf, isSystemError, messageOf, MetamineError, reasonOf } from '../../model/errors.js';

type Value = string | number | Uint8Array | null;

/** The cache cannot be used as it is. Its writer answers with `removeTextCache`, and starts anew. */
export class TextCacheDamaged extends MetamineError {
  constructor(file: string, reason: string, cause?: unknown) {
    const message = `the text cache ${file} is damaged (${reason}); the next scan makes it again`;
    super('INDEX_DAMAGED', message, { cause });
  }
}

/** SQLite's primary result codes. Our statements are fixed, so `error` means that a table is not as we made it. */
const RESULT = { error: 1, readOnly: 8, corrupt: 11, cannotOpen: 14, notADatabase: 26 };

/** The binding gives only the message of an error that comes while rows are read. */
const MESSAGES: readonly [RegExp, number][] = [
  [/malformed|corrupt|not a database|invalid fts5|no such|vtable constructor/, RESULT.corrupt],
  [/readonly/, RESULT.readOnly],
  [/unable to open/, RESULT.cannotOpen],
];

function resultOf(error: unknown): number | undefined {
  const { errcode } = error as { errcode?: unknown };
  if (typeof errcode === 'number') return errcode & 0xff;
  return MESSAGES.find(([message]) => message.test(messageOf(error)))?.[1];
}

/** Whether SQLite was not allowed to open or make a file. */
export function isRefusal(error: unknown): boolean {
  const result = resultOf((error as Error).cause ?? error);
  return result === RESULT.readOnly || result === RESULT.cannotOpen;
}

export function typed(error: unknown, file: string): unknown {
  const result = resultOf(error);
  if (result === RESULT.error || result === RESULT.corrupt || result === RESULT.notADatabase)
    return new TextCacheDamaged(file, messageOf(error), error);
  if (codeOf(error) !== 'ERR_SQLITE_ERROR' && !isSystemError(error)) return error;
  const message = `cannot use the text cache ${file}: ${reasonOf(error)}`;
  return new MetamineError('IO', message, { cause: error });
}

/** Only a recovery after a crash, or the last checkpoint of a writer that closes, holds up a reader. */
const BUSY_MS = 10_000;

/** A connection to the text cache. Its errors are typed, and each statement is prepared once. */
export class Connection {
  readonly path: string;
  hasFailed = false;
  readonly #db: Sqlite.DatabaseSyncInstance;
  readonly #statements = new Map<string, Sqlite.StatementSyncInstance>();

  constructor(path: string, options: { readOnly: boolean; url?: URL }) {
    const require = createRequire(import.meta.url);
    const { DatabaseSync } = require('@photostructure/sqlite') as typeof Sqlite;
    const { readOnly, url = path } = options;
    this.path = path;
    this.#db = this.#try(() => new DatabaseSync(url, { readOnly, timeout: BUSY_MS }));
  }

  #try<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      this.hasFailed = true;
      throw typed(error, this.path);
    }
  }

  #statement(sql: string): Sqlite.StatementSyncInstance {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, (statement = this.#db.prepare(sql)));
    return statement;
  }

  get isInTransaction(): boolean {
    return this.#db.isTransaction;
  }

  exec(sql: string): void {
    this.#try(() => this.#db.exec(sql));
  }

  /** Gives the id of the last row that was inserted. */
  run(sql: string, ...values: Value[]): number {
    return this.#try(() => Number(this.#statement(sql).run(...values).lastInsertRowid));
  }

  rows<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#try(() => this.#statement(sql).all(...values) as Row[]);
  }

  /** The first column of the first row. */
  value<Result>(sql: string, ...values: Value[]): Result | undefined {
    const [row = {}] = this.rows<Record<string, Result | null>>(sql, ...values);
    return Object.values<Result | null>(row)[0] ?? undefined;
  }

  /** For one row of `json_group_array`s, which is several times quicker to fetch than its items as rows. */
  lists<Lists extends unknown[][]>(sql: string, ...values: Value[]): Lists {
    const [row = {}] = this.rows<Record<string, string>>(sql, ...values);
    return Object.values<string>(row).map((list) => JSON.parse(list) as unknown) as Lists;
  }

  /** Moves the log into the file and empties it. That is left for later if it would have to wait for a reader. */
  checkpoint(): void {
    this.exec(`PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE);
      PRAGMA busy_timeout = ${BUSY_MS}`);
  }

  /** SQLite keeps the connection until its statements are collected, so all that it holds goes first. */
  disconnect(): void {
    if (!this.#db.isOpen) return;
    try {
      if (this.isInTransaction) this.exec('ROLLBACK');
      if (!this.hasFailed) this.exec('PRAGMA shrink_memory');
    } finally {
      this.#statements.clear();
      this.#db.close();
    }
  }
}
