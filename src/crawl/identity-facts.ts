/** Works out, from the index and what the disk holds, what `identify` decides by. */
import type { KeptEntry, KeptValues } from '../db/kept.js';
import type { IndexReader, InodeMatch } from '../db/reader.js';
import type { IndexWriter } from '../db/writer.js';
import { isSameFile } from '../fs/fingerprint.js';
import type { FileAt } from '../workers/disk/disks.js';
import type { EarlierRecord } from './identity.js';

export type Earlier = InodeMatch & EarlierRecord;

function whatPathHolds(
  db: IndexReader,
  match: InodeMatch,
  occupant: FileAt = 'none',
): EarlierRecord['pathHolds'] {
  if (match.isRemoved || occupant === 'none') return 'nothing';
  // A record on a disk that does not answer stays where it is.
  if (occupant === 'unknown') return 'the same file';
  if (isSameFile(occupant, match.fingerprint)) return 'the same file';
  return db.inodeMatches(occupant).length > 0 ? 'an indexed file' : 'a new file';
}

/** `occupant` is what lies at the record's path now. */
export function toEarlier(db: IndexWriter, match: InodeMatch, occupant?: FileAt): Earlier {
  const hasKeptValues = db.kept?.byId(match.id) !== undefined;
  return { ...match, pathHolds: whatPathHolds(db, match, occupant), hasKeptValues };
}

/** How a file came to its path: with the record `id`, and perhaps in place of a file that moved on. */
export interface MovedFrom {
  id: number;
  displaces: boolean;
}

/** A file's kept values: those that it brings along, else those that wait at its path. */
export function keptFor(
  kept: KeptValues | undefined,
  path: string,
  movedFrom?: MovedFrom,
): KeptEntry | undefined {
  const brought = movedFrom && kept?.byId(movedFrom.id);
  return brought ?? (movedFrom?.displaces ? undefined : kept?.at(path));
}
