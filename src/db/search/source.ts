/* eslint-disable @typescript-eslint/require-await -- LMDB answers at once, and a server does not */
import { dirname } from 'node:path';
import type { FieldTypes } from '../../model/fields.js';
import type { FileRecord } from '../../model/record.js';
import type { RecordSource, Selection, ValueCount } from '../../query/source.js';
import type { Ids, Query, Subject } from '../../query/tree.js';
import { cursorsOf, headOf } from '../tables/change-log.js';
import type { Cursor } from '../tables/change-log.js';
import type { Database } from '../tables/database.js';
import { Candidates } from './candidates.js';
import { fieldsInUse } from './fields.js';
import { Ordering } from './ordering.js';
import { sameSized } from './sizes.js';
import { wordsStarting } from './words-in-use.js';

/** Answers queries from the index as it was when this was made. Closing it closes `index`. */
export class IndexSource implements RecordSource {
  readonly #db: Database;
  readonly close: () => Promise<void>;

  constructor(index: Database) {
    const { db, release } = index.snapshot();
    this.#db = db;
    this.close = () => {
      release();
      return index.close();
    };
  }

  /** @internal The snapshot, for src/db/columns. */
  get db(): Database {
    return this.#db;
  }

  async fields(wanted?: readonly string[]): Promise<FieldTypes> {
    return fieldsInUse(this.#db, wanted);
  }

  async *find(query: Query, selection: Selection = {}): AsyncGenerator<FileRecord> {
    let { limit = Infinity } = selection;
    if (limit === 0) return;
    const ordering = new Ordering(new Candidates(this.#db, query), limit);
    for (const record of ordering.records(selection.sort)) {
      yield record;
      if (--limit === 0) return;
    }
  }

  /** The index's folder, its `identity` and the `head` of its change log. */
  get place(): { folder: string; identity?: string; head: number } {
    const { environment } = this.#db;
    const identity = environment.meta<string>('identity');
    return { folder: dirname(environment.file), identity, head: headOf(this.#db) };
  }

  /** How far a follower of the change log has come. */
  cursor(name: string): Cursor | undefined {
    return cursorsOf(this.#db)[name];
  }

  /** The ids of the matching records. */
  ids(query: Query): Ids {
    return new Candidates(this.#db, query).settle();
  }

  record(id: number): FileRecord | undefined {
    return this.#db.record(id);
  }

  wordsStarting(start: string): string[] {
    return wordsStarting(this.#db, start);
  }

  has(path: string): boolean {
    return this.#db.tree.file(path) !== undefined;
  }

  /** The paths of matching records that share their size with another, largest first. */
  sameSized(query: Query): Generator<string[]> {
    return sameSized(this.#db, query);
  }

  async count(query: Query): Promise<number> {
    return new Candidates(this.#db, query).settle().size;
  }

  async values(subject: Subject, query: Query, limit?: number): Promise<ValueCount[]> {
    const { countValues } = await import('./values.js');
    const holder = subject.kind === 'field' ? { ...subject, unit: undefined } : subject;
    const parts: Query[] = [query, { kind: 'has', subject: holder }];
    return countValues(new Candidates(this.#db, { kind: 'and', parts }), subject).slice(0, limit);
  }
}
