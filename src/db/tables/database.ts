import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Transaction } from 'lmdb' with { 'resolution-mode': 'require' };
import { MetamineError } from '../../model/errors.js';
import type { FileRecord } from '../../model/record.js';
import { quoted } from '../../text/shell-quote.js';
import { storedRecordOf, toRecord } from '../entry.js';
import { Environment } from '../lmdb/environment.js';
import type { Layout } from '../lmdb/environment.js';
import { idKey } from '../lmdb/keys.js';
import type { Table } from '../lmdb/open-file.js';
import { RangeScanner } from '../lmdb/range-scanner.js';
import { formatAfter, INDEX_MIGRATIONS } from '../migrations/list.js';
import { openUpgraded } from '../migrations/open.js';
import { blocksOf, idsOf, postingsIn } from '../terms/postings.js';
import { Tree } from './tree.js';

/** Each table, with its name in the file. */
const TABLES = {
  records: 'records',
  files: 'files',
  folders: 'folders',
  postings: 'postings',
  inodes: 'inodes',
  recentlyRemoved: 'buried',
  log: 'log',
  tombstones: 'tombs',
} as const;
type TableName = keyof typeof TABLES;

function layoutOf(folder: string): Layout<TableName> {
  const remedy = `rebuild it with: metamine scan --rebuild --index ${quoted(folder)}`;
  return { title: 'the index', format: formatAfter(INDEX_MIGRATIONS), tables: TABLES, remedy };
}

export const indexFileOf = (folder: string): string => join(folder, 'index.mdb');

/** The table as one read transaction sees it. lmdb's other ways to read all go through these two. */
function pinned(table: Table, transaction: Transaction): Table {
  const get = table.getBinaryFast.bind(table) as (
    key: Buffer,
    options: object,
  ) => Buffer | undefined;
  const view = Object.create(table) as Table;
  view.getBinaryFast = (key) => get(key, { transaction });
  view.getRange = (options) => table.getRange({ ...options, transaction });
  return view;
}

/** The index's tables. Outside this folder they are used through IndexReader and IndexWriter. */
export class Database {
  readonly environment: Environment<TableName>;
  readonly tables: Environment<TableName>['tables'];
  readonly tree: Tree;
  host: string;
  /** Only a snapshot has one. */
  readonly #transaction: Transaction | undefined;

  private constructor(
    environment: Environment<TableName>,
    tables = environment.tables,
    transaction?: Transaction,
  ) {
    this.#transaction = transaction;
    this.environment = environment;
    this.tables = tables;
    this.tree = new Tree(tables);
    this.host = environment.meta<string>('host') ?? '';
  }

  static async open(folder: string, { create = false, readOnly = false } = {}): Promise<Database> {
    const file = indexFileOf(folder);
    if (create) await Environment.create(file, layoutOf(folder));
    if (!existsSync(file)) {
      throw new MetamineError(
        'NO_INDEX',
        `there is no index in ${folder}; make one with: metamine scan FOLDER`,
      );
    }
    const layout = layoutOf(folder);
    const environment = await openUpgraded(file, layout, INDEX_MIGRATIONS, () =>
      Environment.open(file, layout, readOnly),
    );
    environment.refresh();
    return new Database(environment);
  }

  static async openAsItIs(folder: string): Promise<Database> {
    return new Database(await Environment.openAsItIs(indexFileOf(folder), layoutOf(folder)));
  }

  /** An empty index, which takes the place of the folder's own at `environment.replace`. */
  static draft(folder: string): Database {
    return new Database(Environment.draft(indexFileOf(folder), layoutOf(folder)));
  }

  /** Another handle, which must be closed too. */
  share(): Database {
    return new Database(this.environment.share());
  }

  /** The index as it is now, whatever this or another process writes until `release`. */
  snapshot(): { db: Database; release: () => void } {
    this.environment.refresh();
    const transaction = this.environment.root.useReadTransaction();
    const tables = { ...this.tables };
    for (const name of Object.keys(TABLES) as TableName[])
      tables[name] = pinned(tables[name], transaction);
    return {
      db: new Database(this.environment, tables, transaction),
      release: () => transaction.done(),
    };
  }

  /** For use at once, before anything is awaited. */
  postingScanner(): RangeScanner {
    const { root, tables } = this.environment;
    const current = this.#transaction && root.useReadTransaction();
    current?.done();
    return new RangeScanner(
      tables.postings,
      current === this.#transaction ? undefined : this.#transaction,
    );
  }

  /** The blocks of ids that may hold records. */
  blocks(size = this.size): number[] {
    return blocksOf(this.tables.postings, size);
  }

  get size(): number {
    return (this.tables.records.getStats() as { entryCount: number }).entryCount;
  }

  entry(id: number): string | undefined {
    const bytes = this.tables.records.getBinaryFast(idKey(id));
    // The buffer is lmdb's own and is larger than its `length` says.
    return bytes?.toString('utf8', 0, bytes.length);
  }

  record(id: number): FileRecord | undefined {
    const entry = this.entry(id);
    return entry === undefined ? undefined : toRecord(storedRecordOf(entry), id, this.host);
  }

  /** For each term that starts with `prefix`: the rest of it, and how many records have it. */
  countTerms(prefix: string): Map<string, number> {
    const counts = new Map<string, number>();
    for (const block of this.blocks()) {
      for (const [term, posting] of postingsIn(this.tables.postings, block, { prefix })) {
        counts.set(term, (counts.get(term) ?? 0) + idsOf(block, posting).length);
      }
    }
    return counts;
  }

  close(): Promise<void> {
    return this.environment.close();
  }
}
