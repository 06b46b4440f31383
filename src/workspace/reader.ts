import { indexFolderOf } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { IndexReader } from '../db/reader.js';

/** Opens the index for reading. The caller closes it. */
export function openIndex(location: IndexOptions): Promise<IndexReader> {
  return IndexReader.open(indexFolderOf(location));
}

/** Long enough for the next query of a program that asks many. */
const LINGER_MS = 5000;

let lingering: { db: IndexReader; timer: NodeJS.Timeout } | undefined;

async function stopLingering(): Promise<void> {
  const last = lingering;
  lingering = undefined;
  clearTimeout(last?.timer);
  await last?.db.close();
}

/**
 * Like `openIndex`, and keeps the file mapped for a while afterwards: faulting its pages in again
 * takes longer than a query does. That keeps no process alive, and holds no lock or snapshot.
 */
export async function openIndexOften(location: IndexOptions): Promise<IndexReader> {
  const db = await openIndex(location);
  const stopped = stopLingering();
  lingering = { db: db.share(), timer: setTimeout(() => void stopLingering(), LINGER_MS).unref() };
  await stopped;
  return db;
}

export async function readIndex<Result>(
  location: IndexOptions,
  read: (db: IndexReader) => Result,
): Promise<Awaited<Result>> {
  const db = await openIndex(location);
  try {
    return await read(db);
  } finally {
    await db.close();
  }
}
