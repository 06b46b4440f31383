/** Finds the file that a row is about, and the values that its cells are compared with. */
import { resolve } from 'node:path';
import type { IndexReader } from '../db/reader.js';
import { unguarded } from '../export/csv.js';
import { statusOf } from '../fs/listing.js';
import { nameOf } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { MetamineError } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import type { Inspector } from '../workspace/inspector.js';
import { respellsDate } from './respelled-dates.js';
import { lostCharacters } from './respelled.js';
import type { Row } from './table.js';

export interface RowSources {
  db: IndexReader | undefined;
  inspector: Inspector;
  host: string;
  /** The folder of the import file. */
  folder: string;
}

/** A rebuilt index gives ids out anew, so the row must show in another way that this is its file. */
function isMovedFile({ path = '', size, mtime = '' }: Row['facts'], record: FileRecord): boolean {
  if (lostCharacters(path.normalize(), record.path.toWellFormed().normalize())) return true;
  const isSameTime =
    mtime === record.mtime || (/:\d\d/.test(mtime) && respellsDate(mtime, record.mtime));
  if (size === undefined) return false;
  return (
    size === String(record.size) && (Boolean(isSameTime) || nameOf(path) === nameOf(record.path))
  );
}

/**
 * The record in the index, which is what an export showed, or else the file as it is now. Throws if
 * the row's file is not on this machine.
 */
export async function recordOfRow(
  { facts }: Row,
  { db, inspector, host, folder }: RowSources,
): Promise<FileRecord> {
  if (facts.host && facts.host.toLowerCase() !== host.toLowerCase() && facts.host !== db?.host)
    throw new MetamineError(
      'NOT_FOUND',
      `it is on ${facts.host}; if this is the same file, remove the host column`,
    );
  const id =
    /^\d{1,10}$/.test(facts.id ?? '') && Number(facts.id) < 2 ** 32 ? Number(facts.id) : undefined;
  const byId = id === undefined ? undefined : db?.record(id);
  if (!facts.path) {
    if (!byId)
      throw new MetamineError('NOT_FOUND', `the index has no record with the id ${facts.id}`);
    return byId;
  }
  if (byId?.path.toWellFormed() === facts.path) return byId;
  const given = unguarded(facts.path);
  const path = [expandPath(given), resolve(folder, given)].find(
    (one) => statusOf(one) ?? db?.recordAt(one),
  );
  if (path !== undefined)
    return db?.recordAt(realPathOf(path)) ?? (await inspector.inspect(path)).record;
  if (byId && isMovedFile(facts, byId)) return byId;
  throw new MetamineError(
    'NOT_FOUND',
    `no such file${byId ? `; its id is now that of ${byId.path}` : ''}`,
  );
}
