/**
 * Finds the record of a file that has a new path. A removed record is remembered for a while, because
 * the two ends of a move are not always seen together.
 */
import { isSameFile } from '../../fs/fingerprint.js';
import type { Fingerprint } from '../../fs/fingerprint.js';
import { storedRecordOf } from '../entry.js';
import { idKey, numberAt, packNumbers } from '../lmdb/keys.js';
import type { Database } from './database.js';

/** A record of the same file as the one asked about. */
export interface InodeMatch {
  id: number;
  path: string;
  fingerprint: Fingerprint;
  entry: string;
  /** Whether the record was removed, and is only remembered. */
  isRemoved: boolean;
}

const REMEMBERED_FOR_MS = 10 * 60_000;

/** Backup trees hold thousands of hard links to one file; only the latest are remembered. */
const MOST_LINKS = 16;

const keyOf = ({ ino, birth }: Fingerprint): Buffer => packNumbers([ino, birth]);

function idsOf(db: Database, key: Buffer): number[] {
  const value = db.tables.inodes.getBinaryFast(key);
  return value
    ? Array.from({ length: value.length / 4 }, (_, at) => value.readUInt32BE(at * 4))
    : [];
}

export function linkInode(db: Database, fingerprint: Fingerprint, id: number): void {
  const key = keyOf(fingerprint);
  const ids = [id, ...idsOf(db, key).filter((other) => other !== id)].slice(0, MOST_LINKS);
  db.tables.inodes.putSync(key, Buffer.concat(ids.map(idKey)));
}

export function unlinkInode(db: Database, fingerprint: Fingerprint, id: number): void {
  const key = keyOf(fingerprint);
  const ids = idsOf(db, key).filter((other) => other !== id);
  if (ids.length > 0) db.tables.inodes.putSync(key, Buffer.concat(ids.map(idKey)));
  else db.tables.inodes.removeSync(key);
}

function fingerprintIn(row: Buffer): Fingerprint {
  const at = (index: number): number => numberAt(row, index);
  return { ino: at(1), birth: at(2), size: at(3), mtime: at(4), ctime: at(5) };
}

/** The record with this id, live or recently removed. */
export function inodeMatchById(db: Database, id: number): InodeMatch | undefined {
  const row = db.tables.recentlyRemoved.getBinary(idKey(id));
  const entry = row ? row.toString('utf8', 48) : db.entry(id);
  if (entry === undefined) return undefined;
  const { path } = storedRecordOf(entry);
  const fingerprint = row ? fingerprintIn(row) : db.tree.file(path);
  return fingerprint && { id, path, fingerprint, entry, isRemoved: row !== undefined };
}

/** The records, live or recently removed, that were made from the file with this fingerprint. */
export function inodeMatchesOf(db: Database, fingerprint: Fingerprint): InodeMatch[] {
  return idsOf(db, keyOf(fingerprint))
    .flatMap((id) => inodeMatchById(db, id) ?? [])
    .filter((match) => isSameFile(match.fingerprint, fingerprint));
}

export function rememberRemoved(
  db: Database,
  id: number,
  fingerprint: Fingerprint,
  entry: string,
): void {
  const { ino, birth, size, mtime, ctime } = fingerprint;
  const head = packNumbers([Date.now(), ino, birth, size, mtime, ctime]);
  db.tables.recentlyRemoved.putSync(idKey(id), Buffer.concat([head, Buffer.from(entry)]));
}

/** Every recently removed record, the earliest first. */
export function recentlyRemoved(db: Database): InodeMatch[] {
  const rows = [
    ...db.tables.recentlyRemoved
      .getRange()
      .map(({ key, value }) => [key.readUInt32BE(), numberAt(value, 0)] as const),
  ];
  return rows.sort((a, b) => a[1] - b[1]).flatMap(([id]) => inodeMatchById(db, id) ?? []);
}

/** Drops, for good, the records that were removed long enough ago. */
export function dropRecentlyRemoved(db: Database, ageMs = REMEMBERED_FOR_MS): void {
  const due = db.tables.recentlyRemoved
    .getRange()
    .filter(({ value }) => numberAt(value, 0) <= Date.now() - ageMs)
    .map(({ key, value }) => [key.readUInt32BE(), fingerprintIn(value)] as const);
  for (let page; (page = [...due.slice(0, 20_000)]).length > 0;) {
    const rows = page;
    db.environment.transact(() => {
      for (const [id, fingerprint] of rows) {
        unlinkInode(db, fingerprint, id);
        db.tables.recentlyRemoved.removeSync(idKey(id));
      }
    });
  }
}
