import type { FileRecord } from '../../model/record.js';
import { matches } from '../../query/evaluate/matches.js';
import type { Query } from '../../query/tree.js';
import type { Database } from '../tables/database.js';
import { IdSet, without } from '../terms/bits.js';
import { planOf } from './plan.js';
import { PlanRun } from './run-plan.js';

function folderOf(query: Query): string | undefined {
  if (query.kind === 'and') return query.parts.map(folderOf).find(Boolean);
  return query.kind === 'in' ? query.folder : undefined;
}

/** The records that the postings leave for a query. */
export class Candidates {
  readonly db: Database;
  readonly ids = new IdSet();
  /** How many records the index has. */
  readonly total: number;
  /** A folder that holds them all. */
  readonly folder: string;
  readonly #query: Query;
  readonly #unsure = new IdSet();

  constructor(db: Database, query: Query) {
    this.db = db;
    this.#query = query;
    this.total = db.size;
    this.folder = folderOf(query) ?? '/';
    const run = new PlanRun(planOf(query, db), db.tables.postings, db.postingScanner());
    for (const block of db.blocks(this.total)) {
      const { sure, possible } = run.answerFor(block);
      this.ids.addBlock(block, possible);
      this.#unsure.addBlock(block, without(possible, sure));
    }
  }

  /** A candidate's record, if it matches. */
  read(id: number): FileRecord | undefined {
    const record = this.db.record(id);
    return record && (!this.#unsure.has(id) || matches(this.#query, record)) ? record : undefined;
  }

  isMatch(id: number): boolean {
    return !this.#unsure.has(id) || this.read(id) !== undefined;
  }

  /** Leaves only the matches in `ids`. */
  settle(): IdSet {
    for (const id of this.#unsure) {
      if (!this.isMatch(id)) this.ids.delete(id);
      this.#unsure.delete(id);
    }
    return this.ids;
  }
}
