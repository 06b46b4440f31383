/**
 * The change log holds each live record once, at the place of its last change, and a tombstone for each
 * removed path. So it never outgrows the index, and a cursor of 0 reads the whole index.
 */
import { pathFromBytes } from '../../fs/paths.js';
import type { FileRecord } from '../../model/record.js';
import { sequenceKey, sequenceOf } from '../lmdb/keys.js';
import type { Table } from '../lmdb/open-file.js';
import { countersOf } from './counters.js';
import type { Database } from './database.js';

/** How far a store has durably followed the log. */
export interface Cursor {
  sequence: number;
  /** The store's own fingerprint after its last `finish()`. */
  fingerprint?: string;
  /** The roots in which the store was cleared of what the index does not have. */
  swept: string[];
  /** When the store was last in the config, in epoch milliseconds. */
  seen: number;
}

/** A store that was out of the config for this long starts from 0 when it returns. */
const CURSOR_LIFE_MS = 30 * 86_400_000;
const PAGE = 500;

export const headOf = (db: Database): number => countersOf(db).sequence;

export function cursorsOf(db: Database): Partial<Record<string, Cursor>> {
  return db.environment.meta<Record<string, Cursor>>('cursors') ?? {};
}

export function saveCursor(db: Database, store: string, cursor: Omit<Cursor, 'seen'>): void {
  db.environment.transact(() => {
    db.environment.setMeta('cursors', {
      ...cursorsOf(db),
      [store]: { ...cursor, seen: Date.now() },
    });
  });
}

export function dropCursor(db: Database, store: string): void {
  const { [store]: dropped, ...others } = cursorsOf(db);
  if (dropped) db.environment.transact(() => db.environment.setMeta('cursors', others));
}

/** How many changes lie beyond a place in the log. */
export function lagOf(db: Database, sequence: number): number {
  const range = (): { start: Buffer } => ({ start: sequenceKey(sequence + 1) });
  return db.tables.log.getKeysCount(range()) + db.tables.tombstones.getKeysCount(range());
}

/** Read in pages, so that no cursor stays open. */
function* valuesIn(table: Table, after: number, upTo: number): Generator<Buffer> {
  for (let place = after; place < upTo;) {
    const range = { start: sequenceKey(place + 1), end: sequenceKey(upTo + 1), limit: PAGE };
    const page = [...table.getRange(range)];
    for (const { value } of page) yield value;
    const last = page[PAGE - 1];
    place = last ? sequenceOf(last.key) : upTo;
  }
}

/** The paths that lost their record in (`after`, `upTo`], also those that have another by now. */
export function* vacatedPathsOf(db: Database, after: number, upTo: number): Generator<string> {
  for (const value of valuesIn(db.tables.tombstones, after, upTo)) yield pathFromBytes(value);
}

/** The records whose last change is in (`after`, `upTo`]. */
export function* changedIdsOf(db: Database, after: number, upTo: number): Generator<number> {
  for (const value of valuesIn(db.tables.log, after, upTo)) yield value.readUInt32BE();
}

/** The changes in (`after`, `upTo`]: first the removed paths, then the records as they are now. */
export function* changesOf(
  db: Database,
  after: number,
  upTo: number,
): Generator<string | FileRecord> {
  for (const path of vacatedPathsOf(db, after, upTo)) if (!db.tree.file(path)) yield path;
  for (const id of changedIdsOf(db, after, upTo)) {
    const record = db.record(id);
    if (record) yield record;
  }
}

/** Drops the tombstones that every store has passed, and the cursors of stores long gone. */
export function trimLog(db: Database, configured: readonly string[]): void {
  const all = Object.entries(cursorsOf(db));
  const alive = all.filter(
    ([store, cursor]) =>
      configured.includes(store) || Number(cursor?.seen) > Date.now() - CURSOR_LIFE_MS,
  );
  if (alive.length < all.length) {
    db.environment.transact(() => db.environment.setMeta('cursors', Object.fromEntries(alive)));
  }
  const end = sequenceKey(
    Math.min(headOf(db), ...alive.map(([, cursor]) => cursor?.sequence ?? 0)) + 1,
  );
  for (let page; (page = [...db.tables.tombstones.getKeys({ end, limit: 50_000 })]).length > 0;) {
    const keys = page;
    db.environment.transact(() => keys.forEach((key) => db.tables.tombstones.removeSync(key)));
  }
}
