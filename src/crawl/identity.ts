/** Which record a file at a new path continues. */
import type { KeptEntry, KeptValues } from '../db/kept.js';
import type { Database } from '../db/tables/database.js';
import { relativesOf } from '../db/tables/inodes.js';
import type { Relative } from '../db/tables/inodes.js';
import { fingerprintOf, isSameFile } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { regularFileAt } from '../fs/listing.js';
import { nameOf } from '../fs/paths.js';

/** The regular file that is at a record's path now. */
function occupantOf({ path }: Relative): Fingerprint | undefined {
  const stats = regularFileAt(path);
  return stats && fingerprintOf(stats);
}

/** Whether a record's file is no longer at the record's path, as a hard link's would be. */
export function hasLeft(relative: Relative): boolean {
  const occupant = relative.buried ? undefined : occupantOf(relative);
  return !occupant || !isSameFile(occupant, relative.fingerprint);
}

/** How many names two paths share at their ends. */
function sharedTail(a: string, b: string): number {
  const [these, those] = [a.split('/').reverse(), b.split('/').reverse()];
  const first = these.findIndex((name, at) => name !== those[at]);
  return first < 0 ? these.length : first;
}

/**
 * Which of its relatives' records the file at `path` takes along; of hard links, the one with the
 * likest path. An editor that renames the old file to a backup and writes a new one leaves the record
 * with the path; a chain of renames does not, nor does a move under the same name.
 */
export function movedRecordOf(
  db: Database,
  path: string,
  relatives: Relative[],
): Relative | undefined {
  relatives.sort((a, b) => sharedTail(b.path, path) - sharedTail(a.path, path));
  return relatives.find((relative) => {
    const occupant = relative.buried ? undefined : occupantOf(relative);
    if (!occupant) return true;
    if (isSameFile(occupant, relative.fingerprint)) return false;
    return nameOf(relative.path) === nameOf(path) || relativesOf(db, occupant).length > 0;
  });
}

/** How a file came to its path: with the record `id`, and perhaps in place of a file that moved on. */
export interface MovedFrom {
  id: number;
  displaces: boolean;
}

/** A file's index-only values: those that it brings along, else those that wait at its path. */
export function keptFor(
  kept: KeptValues | undefined,
  path: string,
  movedFrom?: MovedFrom,
): KeptEntry | undefined {
  const brought = movedFrom && kept?.byId(movedFrom.id);
  return brought ?? (movedFrom?.displaces ? undefined : kept?.at(path));
}
