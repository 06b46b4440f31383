import { Database } from '../../stores/lmdb/database.js';
import { indexFolderOf } from '../config/config.js';
import type { Location } from '../config/config.js';

/** Opens the index for reading. The caller closes it. */
export function openIndex(location: Location): Promise<Database> {
  return Database.open(indexFolderOf(location), { readOnly: location.readOnly });
}

export async function readIndex<Result>(
  location: Location,
  read: (db: Database) => Result,
): Promise<Awaited<Result>> {
  const db = await openIndex(location);
  try {
    return await read(db);
  } finally {
    await db.close();
  }
}
