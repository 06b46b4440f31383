import type { Query, Subject } from '../../query/tree.js';
import { sequenceKey, sequenceOf } from '../lmdb/keys.js';
import type { Database } from '../tables/database.js';
import type { Ids } from './column.js';
import { KeyColumn } from './key-column.js';
import type { KeyChoice } from './key-column.js';
import { RecentMatches } from './recent-matches.js';
import { ValueColumn } from './value-column.js';
import { FOLDERS, subjectValues } from './value-sources.js';

/** The facets and the orders that a few users have open. The least recently used one goes first. */
const MOST_COLUMNS = 32;

/** An order by text holds each record's, which is about 100 MB for a million names or paths. */
const MOST_TEXT_ORDERS = 3;

/** After more changes than this, reading the terms again is quicker than following the log. */
const MOST_CHANGES = 200_000;

/**
 * The columns of one index. They outlast a snapshot, and the change log says which cells the next one
 * has outdated. A removed record needs no such care, as no query gives its id.
 */
export class Columns {
  readonly #columns = new Map<string, KeyColumn | ValueColumn>();
  /** The names of the columns of such orders, the last used last. */
  readonly #textOrders = new Set<string>();
  #recent = new RecentMatches();
  #environment: Database['environment'] | undefined;
  /** The place in the change log up to which they are current. */
  #sequence = 0;

  /** Call it with each snapshot before use, and never use an earlier one afterwards. */
  follow(db: Database): void {
    const { log } = db.tables;
    const [last] = log.getKeys({ reverse: true, limit: 1 });
    const sequence = last ? sequenceOf(last) : 0;
    if (db.environment !== this.#environment || sequence - this.#sequence > MOST_CHANGES) {
      this.#columns.clear();
      this.#recent = new RecentMatches();
      this.#environment = db.environment;
      this.#sequence = sequence;
    }
    if (sequence <= this.#sequence) return;
    const columns = [...this.#columns.values(), this.#recent];
    for (const { value } of log.getRange({ start: sequenceKey(this.#sequence + 1) })) {
      const id = value.readUInt32BE();
      for (const column of columns) column.forget(id);
    }
    this.#sequence = sequence;
    const worn = db.size + MOST_CHANGES;
    for (const [name, column] of this.#columns)
      if (column.forgotten > worn) this.#columns.delete(name);
  }

  matchesOf(db: Database, query: Query): Ids {
    return this.#recent.of(db, query);
  }

  #column<Kind extends KeyColumn | ValueColumn>(name: string, make: () => Kind): Kind {
    const column = (this.#columns.get(name) as Kind | undefined) ?? make();
    this.#columns.delete(name);
    this.#columns.set(name, column);
    const [oldest = ''] = this.#columns.keys();
    if (this.#columns.size > MOST_COLUMNS) this.#columns.delete(oldest);
    return column;
  }

  #makeRoomForTextOrder(name: string): void {
    this.#textOrders.delete(name);
    this.#textOrders.add(name);
    for (const old of [...this.#textOrders].slice(0, -MOST_TEXT_ORDERS)) {
      this.#textOrders.delete(old);
      this.#columns.delete(old);
    }
  }

  keys({ subject, by, descending, isRough = false }: KeyChoice): KeyColumn {
    const choice = { subject, by, descending, isRough };
    const name = JSON.stringify(['keys', choice]);
    if (by === 'text') this.#makeRoomForTextOrder(name);
    return this.#column(name, () => new KeyColumn(choice));
  }

  values(subject: Subject): ValueColumn {
    return this.#column(
      JSON.stringify(['values', subject]),
      () => new ValueColumn(subjectValues(subject)),
    );
  }

  folders(): ValueColumn {
    return this.#column('folders', () => new ValueColumn(FOLDERS));
  }
}
