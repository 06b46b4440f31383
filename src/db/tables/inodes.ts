/**
 * Finds the record of a file that has a new path. A removed record is buried for a while, because
 * the two ends of a move are not always seen together.
 */
import { isSameFile } from '../../fs/fingerprint.js';
import type { Fingerprint } from '../../fs/fingerprint.js';
import { storedRecordOf } from '../entry.js';
import { idKey, numberAt, packNumbers } from '../lmdb/keys.js';
import type { Database } from './database.js';

/** A record of the same file as the one asked about. */
export interface Relative {
  id: number;
  path: string;
  fingerprint: Fingerprint;
  entry: string;
  buried: boolean;
}

const BURIED_FOR_MS = 10 * 60_000;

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

function buriedFingerprint(grave: Buffer): Fingerprint {
  const at = (index: number): number => numberAt(grave, index);
  return { ino: at(1), birth: at(2), size: at(3), mtime: at(4), ctime: at(5) };
}

/** The record with this id, live or buried. */
export function relativeById(db: Database, id: number): Relative | undefined {
  const grave = db.tables.buried.getBinary(idKey(id));
  const entry = grave ? grave.toString('utf8', 48) : db.entry(id);
  if (entry === undefined) return undefined;
  const { path } = storedRecordOf(entry);
  const fingerprint = grave ? buriedFingerprint(grave) : db.tree.file(path);
  return fingerprint && { id, path, fingerprint, entry, buried: grave !== undefined };
}

/** The records, live or buried, that were made from the file with this fingerprint. */
export function relativesOf(db: Database, fingerprint: Fingerprint): Relative[] {
  return idsOf(db, keyOf(fingerprint))
    .flatMap((id) => relativeById(db, id) ?? [])
    .filter((relative) => isSameFile(relative.fingerprint, fingerprint));
}

export function bury(db: Database, id: number, fingerprint: Fingerprint, entry: string): void {
  const { ino, birth, size, mtime, ctime } = fingerprint;
  const head = packNumbers([Date.now(), ino, birth, size, mtime, ctime]);
  db.tables.buried.putSync(idKey(id), Buffer.concat([head, Buffer.from(entry)]));
}

/** Every buried record, the earliest removed first. */
export function buriedRecords(db: Database): Relative[] {
  const graves = [
    ...db.tables.buried
      .getRange()
      .map(({ key, value }) => [key.readUInt32BE(), numberAt(value, 0)] as const),
  ];
  return graves.sort((a, b) => a[1] - b[1]).flatMap(([id]) => relativeById(db, id) ?? []);
}

/** Drops, for good, the records that have lain buried long enough. */
export function dropBuried(db: Database, ageMs = BURIED_FOR_MS): void {
  const due = db.tables.buried
    .getRange()
    .filter(({ value }) => numberAt(value, 0) <= Date.now() - ageMs)
    .map(({ key, value }) => [key.readUInt32BE(), buriedFingerprint(value)] as const);
  for (let page; (page = [...due.slice(0, 20_000)]).length > 0;) {
    const graves = page;
    db.environment.transact(() => {
      for (const [id, fingerprint] of graves) {
        unlinkInode(db, fingerprint, id);
        db.tables.buried.removeSync(idKey(id));
      }
    });
  }
}
