/** Which id a file gets. Nothing here touches the disk or the index: identity-facts.ts does. */
import { isSameFile } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { nameOf } from '../fs/paths.js';

/** A record, live or recently removed, that was made from the same file under any path. */
export interface EarlierRecord {
  id: number;
  path: string;
  /** What lies at that path now. An `indexed file` is another one that has a record somewhere. */
  pathHolds: 'nothing' | 'the same file' | 'an indexed file' | 'a new file';
  hasKeptValues: boolean;
}

export interface IdentityFacts<Earlier extends EarlierRecord = EarlierRecord> {
  path: string;
  fingerprint: Fingerprint;
  /** The record that the path has. It `movesOn` if its own file is taking it to another path. */
  recordAtPath?: { id: number; fingerprint: Fingerprint; movesOn: boolean };
  earlier: readonly Earlier[];
  /** The id of kept values that wait at the path, if no record has it. */
  keptId?: number;
}

export type Identity<Earlier extends EarlierRecord = EarlierRecord> =
  /** The file that the path's record was made from. */
  | { kind: 'same'; id: number }
  /** It takes its record along from another path. */
  | { kind: 'moved'; id: number; earlier: Earlier }
  /** It gets the record of the file that it overwrote. It would take `earlier` along if that one moved on. */
  | { kind: 'replacement'; id: number; earlier?: Earlier }
  /** It has no record yet, and values were kept for its path under this id. */
  | { kind: 'kept'; id: number }
  | { kind: 'new'; id?: undefined };

/** How many names two paths share at their ends. */
function sharedTail(a: string, b: string): number {
  const [these, those] = [a.split('/').reverse(), b.split('/').reverse()];
  const first = these.findIndex((name, at) => name !== those[at]);
  return first < 0 ? these.length : first;
}

function followsTo(path: string, earlier: EarlierRecord): boolean {
  switch (earlier.pathHolds) {
    case 'nothing':
    case 'an indexed file': // A chain or a swap of renames.
      return true;
    case 'the same file': // A hard link.
      return false;
    case 'a new file': // An editor that renames the old file to a backup leaves the record with the path.
      return nameOf(earlier.path) === nameOf(path);
  }
}

export function identify<Earlier extends EarlierRecord>(
  facts: IdentityFacts<Earlier>,
): Identity<Earlier> {
  const { path, fingerprint, recordAtPath, keptId } = facts;
  if (recordAtPath && isSameFile(recordAtPath.fingerprint, fingerprint))
    return { kind: 'same', id: recordAtPath.id };

  // Of several hard links that have moved, each takes the record with the likest path.
  const [earlier] = facts.earlier
    .filter((record) => followsTo(path, record))
    .sort((a, b) => sharedTail(b.path, path) - sharedTail(a.path, path));
  // To overwrite a file with another is how editors save. Their drafts have no kept values.
  if (earlier && (!recordAtPath || recordAtPath.movesOn || earlier.hasKeptValues))
    return { kind: 'moved', id: earlier.id, earlier };
  if (recordAtPath) return { kind: 'replacement', id: recordAtPath.id, earlier };
  return keptId === undefined ? { kind: 'new' } : { kind: 'kept', id: keptId };
}
