/** What file objects need of LMDB or PostgreSQL. */
import type { Fields, FieldTypes, FieldValue } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import type { Query } from '../query/tree.js';

export interface Place {
  host: string;
  path: string;
}

/** A file that is saved, indexed, or both. */
export interface FileState extends Place {
  id: number;
  /** The values that were saved. Absent if the file never was. */
  values?: Fields;
  /** The values from every other source. */
  mined: Fields;
  record?: FileRecord;
}

export interface SavedFile extends Place {
  id: number;
  fields: Fields;
}

/** A change to one file's kept values. */
export interface Edit extends Place {
  /** The id that the file should get if it has none. */
  id?: number;
  /** Whether the file was saved under `id` before, so that the id finds it after a rename. */
  follows?: boolean;
  /** `merge` keeps the values that `changes` does not name. */
  kind: 'merge' | 'replace' | 'delete';
  /** An undefined value removes the field. */
  changes: ReadonlyMap<string, FieldValue | undefined>;
}

export interface Backend {
  at(place: Place): Promise<FileState | undefined>;
  /** `host` settles ids that each host gives out by itself. */
  byId(id: number, host: string): Promise<FileState | undefined>;
  /** The id that a file gets at its first save. One that ends up unused is never given out again. */
  reserveId(indexed: FileState | undefined): Promise<number>;
  /** Writes all of the edits or none, and gives each file's id. */
  write(edits: readonly Edit[]): Promise<(number | undefined)[]>;
  /** The indexed files that match, and the saved ones that were never indexed. */
  find(names: string[], parse: (fields: FieldTypes) => Query): AsyncIterable<Place>;
  saved(): AsyncIterable<SavedFile>;
  close(): Promise<void>;
}

export function edited(values: Fields | undefined, edit: Pick<Edit, 'kind' | 'changes'>): Fields {
  const before = edit.kind === 'merge' ? Object.entries(values ?? {}) : [];
  const after = new Map([...before, ...edit.changes]);
  return Object.fromEntries([...after].filter(([, value]) => value !== undefined));
}
