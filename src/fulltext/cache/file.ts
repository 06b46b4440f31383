/** The SQLite file that holds the text of the indexed files. It can always be made again from them. */
import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Sqlite from '@photostructure/sqlite';
import { giveToFolderOwner } from '../../fs/owner.js';
import { codeOf, isSystemError, messageOf, MetamineError, reasonOf } from '../../model/errors.js';
import { TEXT_CACHE_NAMES, textCacheOf } from './names.js';
import { FORMAT, SCHEMA } from './schema.js';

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

function resultOf(error: unknown): number | undefined {
  const { errcode } = error as { errcode?: unknown };
  return typeof errcode === 'number' ? errcode & 0xff : undefined;
}

function typed(error: unknown, file: string): unknown {
  const result = resultOf(error);
  if (result === RESULT.error || result === RESULT.corrupt || result === RESULT.notADatabase)
    return new TextCacheDamaged(file, messageOf(error), error);
  if (result === undefined && !isSystemError(error)) return error;
  const message = `cannot use the text cache ${file}: ${reasonOf(error)}`;
  return new MetamineError('IO', message, { cause: error });
}

/** Only a recovery after a crash, or the last checkpoint of a writer that closes, holds up a reader. */
const BUSY_MS = 10_000;

export function removeTextCache(folder: string): void {
  // A log that outlived its file would be played into the next one.
  for (const name of TEXT_CACHE_NAMES.toReversed()) rmSync(join(folder, name), { force: true });
}

/** One connection. Its errors are typed, and each statement is prepared once. */
export class CacheFile {
  readonly path: string;
  readonly #db: Sqlite.DatabaseSyncInstance;
  readonly #statements = new Map<string, Sqlite.StatementSyncInstance>();

  private constructor(path: string, location: string | URL, readOnly: boolean) {
    const require = createRequire(import.meta.url);
    const { DatabaseSync } = require('@photostructure/sqlite') as typeof Sqlite;
    this.path = path;
    this.#db = this.#try(() => new DatabaseSync(location, { readOnly, timeout: BUSY_MS }));
  }

  /** Sees the cache as it is now until it is closed. There is none before a writer has made its tables. */
  static forReading(folder: string): CacheFile | undefined {
    const path = textCacheOf(folder);
    if (!existsSync(path)) return undefined;
    try {
      return new CacheFile(path, path, true).#beginReading();
    } catch (error) {
      const result = resultOf((error as Error).cause ?? error);
      const isRefused = result === RESULT.readOnly || result === RESULT.cannotOpen;
      if (!isRefused || existsSync(`${path}-wal`)) throw error;
      // We may not make the log's files here. That there are none shows that nobody is writing.
      const unchanging = new URL('?immutable=1', pathToFileURL(path));
      return new CacheFile(path, unchanging, true).#beginReading();
    }
  }

  static forWriting(folder: string): CacheFile {
    const path = textCacheOf(folder);
    try {
      if (!existsSync(path)) removeTextCache(folder);
      // SQLite gives the log's files the mode and the owner of this one.
      closeSync(openSync(path, 'wx', 0o600));
      giveToFolderOwner(path);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw typed(error, path);
    }
    return new CacheFile(path, path, false).#beginWriting();
  }

  #hasTables(): boolean {
    const format = this.value<number>('PRAGMA user_version');
    if (format !== 0 && format !== FORMAT)
      throw new TextCacheDamaged(this.path, `it has format ${format}, not ${FORMAT}`);
    return format === FORMAT;
  }

  #beginReading(): this | undefined {
    try {
      this.exec('PRAGMA cache_size = -16000; PRAGMA temp_store = MEMORY; BEGIN');
      if (this.#hasTables()) return this;
    } catch (error) {
      this.close();
      throw error;
    }
    this.close();
    return undefined;
  }

  #beginWriting(): this {
    try {
      const isNew = !this.#hasTables();
      if (isNew) this.exec('PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL');
      this.exec(`
        PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON;
        PRAGMA cache_size = -32000; PRAGMA temp_store = MEMORY; PRAGMA recursive_triggers = ON;
        PRAGMA wal_autocheckpoint = 2000; PRAGMA journal_size_limit = ${64 * 2 ** 20}`);
      if (isNew) this.exec(`BEGIN; ${SCHEMA}; PRAGMA user_version = ${FORMAT}; COMMIT`);
      return this;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #try<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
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

  close(): void {
    if (this.#db.isOpen) this.#try(() => this.#db.close());
  }
}
