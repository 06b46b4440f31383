import { minerCacheOf, storedRecordOf } from '../db/entry.js';
import type { MinerCache, StoredRecord } from '../db/entry.js';
import { extensionOf, nameOf } from '../fs/paths.js';
import type { Job } from './job.js';
import { mimeOfExtension, UNKNOWN_MIME } from './mime/extensions.js';
import type { MinerSet } from './miner-set.js';

/** The name in `errors` for a file that cannot be read at all. */
export const FILE = 'file';

/** The types of files whose format was not known. */
const GENERIC_TYPES = new Set([UNKNOWN_MIME, 'text/plain']);

export interface Earlier {
  stored: StoredRecord;
  cache: MinerCache;
}

/** The file's entry, unless the file could not be read then, or its extension has since got a type. */
export function earlierOf({ previous, path }: Job, minerSet: MinerSet): Earlier | undefined {
  if (previous === undefined) return undefined;
  const [stored, cache] = [storedRecordOf(previous), minerCacheOf(previous)];
  if (stored.errors.some(({ miner }) => miner === FILE)) return undefined;
  const mayBeKnownNow = cache.minerSet !== minerSet.digest && GENERIC_TYPES.has(stored.mime);
  const named = mayBeKnownNow ? mimeOfExtension(extensionOf(nameOf(path))) : undefined;
  return named && named !== stored.mime ? undefined : { stored, cache };
}
