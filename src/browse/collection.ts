import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import type { Listing } from '../query/listing.js';
import type { Search } from '../workspace/search.js';
import type { DuplicatesPage, DuplicatesRequest, Hit } from './answers.js';

export interface Ranks {
  scoreOf(id: number): number;
  /** The best come first, and the slice's sort orders the ties. */
  records: Listing['records'];
  hitOf(record: FileRecord): Hit | Promise<Hit>;
}

/** A query that was read, and its matches. */
export interface Matches {
  search: Search;
  listing: Listing;
  /** Only where the query has words to rank by. It costs more than counting does. */
  rank?: () => Promise<Ranks>;
  /** What the user should know about the answer. Ranking may add to it. */
  notes: string[];
}

/** What is browsed: the index, or a PostgreSQL database. An index that does not exist throws NO_INDEX. */
export interface Collection {
  /** `names` are further fields that `read` will look up. The matches last only until it ends. */
  read<Result>(
    q: string,
    names: readonly string[],
    read: (matches: Matches) => Promise<Result>,
  ): Promise<Result>;
  /** Those in use. */
  fields(): Promise<FieldTypes>;
  record(id: number): Promise<FileRecord | undefined>;
  duplicates(request: DuplicatesRequest): Promise<DuplicatesPage>;
  close(): Promise<void>;
}
