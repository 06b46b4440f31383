/** Moves that metamine made itself. A copy to another file system has a new inode, so nothing else could tell. */
import type { IndexerContext } from '../crawl/pass-state.js';
import { KeptValues } from '../db/kept.js';
import { buriedRecords, bury, linkInode, relativeById, unlinkInode } from '../db/tables/inodes.js';
import { Transaction } from '../db/tables/transaction.js';
import { fingerprintOf, isSameFile } from '../fs/fingerprint.js';
import { statusOf } from '../fs/listing.js';
import { folderOf } from '../fs/paths.js';

/** A file or a folder, by its old and its new path. */
export interface Move {
  from: string;
  to: string;
}

/** FAT rounds times to two seconds. */
const MTIME_SLACK_MS = 2000;

/** Gives the function that says where a path was moved to, if it was. */
function destinations(moves: readonly Move[]): (path: string) => string | undefined {
  const targets = new Map(moves.map(({ from, to }) => [from, to]));
  return (path) => {
    for (let above = path; above !== '/'; above = folderOf(above)) {
      const to = targets.get(above);
      if (to !== undefined) return to + path.slice(above.length);
    }
    return undefined;
  };
}

/** Index-only values follow also where the file has no record, before or after. */
export async function moveKeptValues(index: string, moves: readonly Move[]): Promise<void> {
  const kept = moves.length > 0 ? await KeptValues.openIfAny(index) : undefined;
  const destinationOf = destinations(moves);
  try {
    kept?.environment.transact(() => {
      for (const entry of [...kept.entries()]) {
        const path = entry.host === undefined ? destinationOf(entry.path) : undefined;
        if (path === undefined || kept.at(entry.path)?.id !== entry.id) continue;
        kept.put({ ...entry, path });
        kept.markStale(path);
      }
    });
  } finally {
    await kept?.close();
  }
}

/** Buries each moved file's record under the copy's inode, where the next pass finds it as after any move. */
export function moveRecords({ db, committer }: IndexerContext, moves: readonly Move[]): void {
  committer.flush();
  const destinationOf = destinations(moves);
  // A daemon may have seen the old path go already.
  const ids = new Map(buriedRecords(db).map(({ path, id }) => [path, id]));
  for (const { from } of moves) {
    const node = db.tree.file(from);
    for (const [path, { id }] of node ? [[from, node] as const] : db.tree.walk(from))
      ids.set(path, id);
  }
  Transaction.run(db, (transaction) => {
    for (const [from, id] of ids) {
      const to = destinationOf(from);
      const stats = to === undefined ? undefined : statusOf(to);
      const old = relativeById(db, id);
      if (to === undefined || !stats?.isFile() || !old) continue;
      const copy = { ...fingerprintOf(stats), ctime: -1 };
      const isCopy =
        copy.size === old.fingerprint.size &&
        Math.abs(copy.mtime - old.fingerprint.mtime) <= MTIME_SLACK_MS;
      if (!isCopy || isSameFile(copy, old.fingerprint) || (!old.buried && statusOf(from))) continue;
      // It may also have indexed the copy as a new file.
      const early = transaction.remove(to);
      if (early !== undefined) unlinkInode(db, copy, early);
      if (!old.buried) transaction.remove(from);
      unlinkInode(db, old.fingerprint, id);
      linkInode(db, copy, id);
      bury(db, id, copy, old.entry);
    }
  });
}
