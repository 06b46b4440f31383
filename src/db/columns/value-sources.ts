import { folderOf } from '../../fs/paths.js';
import { valuesOf } from '../../query/evaluate/subjects.js';
import type { Scalar } from '../../query/evaluate/subjects.js';
import type { Subject } from '../../query/tree.js';
import { fold } from '../../text/words.js';
import { listingsOf } from '../search/values.js';
import type { Database } from '../tables/database.js';
import { BLOCK_SIZE } from '../terms/bits.js';
import { FOLDER_LENGTH } from '../terms/term-parts.js';
import { Term } from '../terms/terms.js';
import { scanTerms } from './column.js';
import { pathOf, recordOf, unlistedIn } from './reading.js';

/** Where the values of a column come from. */
export interface ValueSource {
  /** The prefixes of the terms that spell them out, and how to read each. */
  listings: [prefix: string, read: (rest: string) => Scalar | undefined][];
  /** The records of a block that those do not do for. */
  unclearIn(db: Database, block: number): number[];
  valuesOf(db: Database, id: number): Scalar[];
  /** Values count as one where this is the same. */
  sameness(value: Scalar): Scalar;
}

export const subjectValues = (subject: Subject): ValueSource => ({
  listings: listingsOf(subject),
  unclearIn: (db, block) => unlistedIn(db, block, subject),
  valuesOf(db, id) {
    const record = recordOf(db, id);
    return record ? valuesOf(record, subject) : [];
  },
  sameness: (value) => (typeof value === 'string' ? fold(value) : value),
});

/** A term holds only the start of a long path, and no byte that is not UTF-8. */
const isWholeFolder = (rest: string): boolean =>
  rest.length < FOLDER_LENGTH && !rest.includes('\ufffd');

export const FOLDERS: ValueSource = {
  listings: [[Term.folder, (rest: string): string => rest.slice(0, -1) || '/']],
  unclearIn(db, block) {
    const ids: number[] = [];
    const read = (rest: string): string | undefined => (isWholeFolder(rest) ? undefined : rest);
    scanTerms(db, block, Term.folder, read, (offset) => ids.push(block * BLOCK_SIZE + offset));
    return ids;
  },
  valuesOf: (db, id) => [folderOf(pathOf(db, id))],
  sameness: (folder) => folder,
};
