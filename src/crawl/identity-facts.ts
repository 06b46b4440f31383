/** Looks up, on the disk and in the index, what `identify` decides by. */
import type { KeptEntry, KeptValues } from '../db/kept.js';
import type { IndexReader, InodeMatch } from '../db/reader.js';
import type { IndexWriter } from '../db/writer.js';
import { fingerprintOf, isSameFile } from '../fs/fingerprint.js';
import { regularFileAt } from '../fs/listing.js';
import type { EarlierRecord } from './identity.js';

export type Earlier = InodeMatch & EarlierRecord;

export function whatPathHolds(db: IndexReader, match: InodeMatch): EarlierRecord['pathHolds'] {
  const stats = match.isRemoved ? undefined : regularFileAt(match.path);
  if (!stats) return 'nothing';
  const occupant = fingerprintOf(stats);
  if (isSameFile(occupant, match.fingerprint)) return 'the same file';
  return db.inodeMatches(occupant).length > 0 ? 'an indexed file' : 'a new file';
}

export function toEarlier(db: IndexWriter, match: InodeMatch): Earlier {
  const hasKeptValues = db.kept?.byId(match.id) !== undefined;
  return { ...match, pathHolds: whatPathHolds(db, match), hasKeptValues };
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
