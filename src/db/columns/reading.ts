/** What columns read besides the terms of their subject. */
import type { FileRecord } from '../../model/record.js';
import type { Subject } from '../../query/tree.js';
import { indexLabelOf } from '../search/subjects.js';
import type { Database } from '../tables/database.js';
import { idsOf, postingAt } from '../terms/postings.js';
import { Term } from '../terms/terms.js';

const MOST_HELD = 8192;
const held = new WeakMap<Database, Map<number, FileRecord | undefined>>();

/** Each column of a request reads the same records of its snapshot. */
export function recordOf(db: Database, id: number): FileRecord | undefined {
  const records = held.get(db) ?? new Map<number, FileRecord | undefined>();
  if (records.size === 0) held.set(db, records);
  const record = records.get(id) ?? db.record(id);
  if (records.size < MOST_HELD) records.set(id, record);
  return record;
}

const FIRST_TEXT = /"[^"\\]*(?:\\.[^"\\]*)*"/;

/** An entry starts with the path, and parsing the rest of it takes far longer. */
export const pathOf = (db: Database, id: number): string =>
  JSON.parse(FIRST_TEXT.exec(db.entry(id) ?? '')?.[0] ?? '""') as string;

/** The records with a value that cannot be read back from its term. */
export function unlistedIn(db: Database, block: number, subject: Subject): number[] {
  const posting = postingAt(db.tables.postings, block, `${Term.unlisted}${indexLabelOf(subject)}`);
  return posting ? idsOf(block, posting) : [];
}
