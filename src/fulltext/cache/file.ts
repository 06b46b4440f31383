/** The SQLite file that holds the text of the indexed files. It can always be made again from them. */
import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { giveToFolderOwner } from '../../fs/owner.js';
import { codeOf } from '../../model/errors.js';
import { Connection, isRefusal, TextCacheDamaged, typed } from './connection.js';
import { identityOf, IdleConnections } from './idle-connections.js';
import { TEXT_CACHE_NAMES, textCacheOf } from './names.js';
import { FORMAT, SCHEMA } from './schema.js';

export { TextCacheDamaged } from './connection.js';

/** A connection, and the way to end its use. */
export interface OpenFile {
  db: Connection;
  close(): void;
}

const idle = new IdleConnections<Connection>();

export function removeTextCache(folder: string): void {
  // A log that outlived its file would be played into the next one.
  for (const name of TEXT_CACHE_NAMES.toReversed()) rmSync(join(folder, name), { force: true });
}

function hasTables(db: Connection): boolean {
  const format = db.value<number>('PRAGMA user_version');
  if (format !== 0 && format !== FORMAT)
    throw new TextCacheDamaged(db.path, `it has format ${format}, not ${FORMAT}`);
  return format === FORMAT;
}

function beginReading(db: Connection, isReusable: boolean): OpenFile | undefined {
  try {
    db.exec('PRAGMA cache_size = -16000; BEGIN');
    if (!hasTables(db)) return void db.disconnect();
  } catch (error) {
    db.disconnect();
    throw error;
  }
  const identity = identityOf(db.path);
  function close(): void {
    if (!isReusable || db.hasFailed) return db.disconnect();
    db.exec('ROLLBACK');
    idle.keep(db.path, identity, db);
  }
  return { db, close };
}

/** Sees the cache as it is now until it is closed. There is none before a writer has made its tables. */
export function openForReading(folder: string): OpenFile | undefined {
  const path = textCacheOf(folder);
  const known = idle.take(path);
  if (!known && !existsSync(path)) return undefined;
  try {
    return beginReading(known ?? new Connection(path, { readOnly: true }), true);
  } catch (error) {
    if (!isRefusal(error) || existsSync(`${path}-wal`)) throw error;
    // We may not make the log's files here. That there are none shows that nobody is writing.
    return openAtRest(folder);
  }
}

/** For a cache that exists, has nothing in its log, and is not being written. This touches no file. */
export function openAtRest(folder: string): OpenFile | undefined {
  const path = textCacheOf(folder);
  const url = new URL('?immutable=1', pathToFileURL(path));
  return beginReading(new Connection(path, { readOnly: true, url }), false);
}

function createFile(folder: string): void {
  const path = textCacheOf(folder);
  try {
    if (!existsSync(path)) removeTextCache(folder);
    // SQLite gives the log's files the mode and the owner of this one.
    closeSync(openSync(path, 'wx', 0o600));
    giveToFolderOwner(path);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw typed(error, path);
  }
}

export function openForWriting(folder: string): OpenFile {
  createFile(folder);
  const db = new Connection(textCacheOf(folder), { readOnly: false });
  try {
    const isNew = !hasTables(db);
    if (isNew) db.exec('PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL');
    db.exec(`
      PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON;
      PRAGMA cache_size = -32000; PRAGMA temp_store = MEMORY; PRAGMA recursive_triggers = ON;
      PRAGMA wal_autocheckpoint = 2000; PRAGMA journal_size_limit = ${64 * 2 ** 20}`);
    if (isNew) db.exec(`BEGIN; ${SCHEMA}; PRAGMA user_version = ${FORMAT}; COMMIT`);
  } catch (error) {
    db.disconnect();
    throw error;
  }
  function close(): void {
    try {
      if (!db.hasFailed && !db.isInTransaction) db.checkpoint();
    } finally {
      db.disconnect();
    }
  }
  return { db, close };
}
