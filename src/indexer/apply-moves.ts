/** Moves that metamine made itself. A copy to another file system has a new inode, so nothing else could tell. */
import { KeptValues } from '../db/kept.js';
import type { IndexWriter } from '../db/writer.js';
import { isSameFile } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { folderOf } from '../fs/paths.js';
import type { Disks } from '../workers/disk/disks.js';

/** A file or a folder, by its old and its new path. */
export interface Move {
  from: string;
  to: string;
}

/** FAT rounds times to two seconds. */
const MTIME_SLACK_MS = 2000;

/** Gives the function that says where a path was moved to, if it was. */
export function destinations(moves: readonly Move[]): (path: string) => string | undefined {
  const targets = new Map(moves.map(({ from, to }) => [from, to]));
  return (path) => {
    for (let above = path; above !== '/'; above = folderOf(above)) {
      const to = targets.get(above);
      if (to !== undefined) return to + path.slice(above.length);
    }
    return undefined;
  };
}

/** Kept values follow also where the file has no record, before or after. */
export async function moveKeptValues(index: string, moves: readonly Move[]): Promise<void> {
  const kept = moves.length > 0 ? await KeptValues.openIfAny(index) : undefined;
  const destinationOf = destinations(moves);
  try {
    kept?.transact(() => {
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

const isCopyOf = (original: Fingerprint, copy: Fingerprint): boolean =>
  !isSameFile(copy, original) &&
  copy.size === original.size &&
  Math.abs(copy.mtime - original.mtime) <= MTIME_SLACK_MS;

/** Passes each moved file's record on to its copy, where the next pass finds it as after any move. */
export async function moveRecords(
  db: IndexWriter,
  disks: Disks,
  moves: readonly Move[],
  commitPending: () => void,
): Promise<void> {
  commitPending();
  const destinationOf = destinations(moves);
  // A daemon may have seen the old path go already.
  const ids = new Map(db.recentlyRemoved().map(({ path, id }) => [path, id]));
  for (const { from } of moves) {
    const node = db.tree.file(from);
    for (const [path, { id }] of node ? [[from, node] as const] : db.tree.walk(from))
      ids.set(path, id);
  }
  const moved = [...ids].flatMap(([from, id]) => {
    const path = destinationOf(from);
    return path === undefined ? [] : { from, path, id };
  });
  const files = await disks.filesAt(moved.flatMap(({ from, path }) => [from, path]));
  commitPending();
  db.transact((transaction) => {
    for (const { from, path, id } of moved) {
      const [fingerprint, old] = [files.get(path), db.inodeMatch(id)];
      if (typeof fingerprint !== 'object' || !old) continue;
      if (isCopyOf(old.fingerprint, fingerprint) && (old.isRemoved || files.get(from) === 'none'))
        transaction.passOn(old, { path, fingerprint });
    }
  });
}
