import { minerCacheOf, storedRecordOf } from '../db/entry.js';
import type { MinerCache, StoredRecord } from '../db/entry.js';
import type { Job } from './job.js';
import { isTypeInDoubt } from './mime/stored-type.js';

/** The name in `errors` for a file that cannot be read at all. */
export const FILE = 'file';

export interface Earlier {
  stored: StoredRecord;
  cache: MinerCache;
  /** The stored type, unless it must be found again. */
  mime: string | undefined;
}

/** The file's entry, unless the file could not be read then. */
export function earlierOf({ previous, path }: Job): Earlier | undefined {
  if (previous === undefined) return undefined;
  const [stored, cache] = [storedRecordOf(previous), minerCacheOf(previous)];
  if (stored.errors.some(({ miner }) => miner === FILE)) return undefined;
  return { stored, cache, mime: isTypeInDoubt(path, stored, cache) ? undefined : stored.mime };
}
