import { relativesOf } from '../../stores/lmdb/identities.js';
import { Database } from '../../stores/lmdb/database.js';
import { unlessNoIndex } from '../api/inspector.js';
import { statusOf } from '../crawl/listing.js';
import { fingerprintOf } from '../model/fingerprint.js';

/** The indexed hard links of these files, which share their extended attributes. */
export async function otherNamesOf(paths: readonly string[], index: string): Promise<string[]> {
  const linked = paths
    .flatMap((path) => statusOf(path) ?? [])
    .filter((stats) => stats.isFile() && stats.nlink > 1);
  if (linked.length === 0) return [];
  const db = await Database.open(index, { readOnly: true }).catch(unlessNoIndex);
  if (!db) return [];
  try {
    return linked
      .flatMap((stats) => relativesOf(db, fingerprintOf(stats)))
      .flatMap(({ path, buried }) => (buried ? [] : path));
  } finally {
    await db.close();
  }
}
