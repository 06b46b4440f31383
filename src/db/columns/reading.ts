/** What columns read besides the terms of their subject. */
import type { Subject } from '../../query/tree.js';
import { indexLabelOf } from '../search/subjects.js';
import type { Database } from '../tables/database.js';
import { idsOf, postingAt } from '../terms/postings.js';
import { Term } from '../terms/terms.js';

const FIRST_TEXT = /"[^"\\]*(?:\\.[^"\\]*)*"/;

/** An entry starts with the path, and parsing the rest of it takes far longer. */
export const pathOf = (db: Database, id: number): string =>
  JSON.parse(FIRST_TEXT.exec(db.entry(id) ?? '')?.[0] ?? '""') as string;

/** The records with a value that cannot be read back from its term. */
export function unlistedIn(db: Database, block: number, subject: Subject): number[] {
  const posting = postingAt(db.tables.postings, block, `${Term.unlisted}${indexLabelOf(subject)}`);
  return posting ? idsOf(block, posting) : [];
}
