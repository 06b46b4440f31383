import type { FieldTypes } from '../model/fields.js';
import { KeptValues } from './kept.js';
import { compact, requireRoomToCompact } from './lmdb/compact.js';
import { IndexReader } from './reader.js';
import { dropCursor, saveCursor, trimLog } from './tables/change-log.js';
import type { Cursor } from './tables/change-log.js';
import { Database } from './tables/database.js';
import { dropRecentlyRemoved } from './tables/inodes.js';
import { Transaction } from './tables/transaction.js';

export type { Put, Transaction } from './tables/transaction.js';

export interface CompactResult {
  /** The size of the index file, in bytes. */
  before: number;
  after: number;
  /** The same for the text cache, if there is one. */
  text?: { before: number; after: number };
}

/** An old reader may cost this share of the index in free pages, and at least this many bytes. */
const MOST_FREE = { share: 1 / 4, bytes: 2 ** 20 };

/** The one way to change the index. Whoever opens it must be the only writer of its folder. */
export class IndexWriter extends IndexReader {
  readonly #folder: string;
  #kept: KeptValues | undefined;

  private constructor(db: Database, folder: string) {
    super(db);
    this.#folder = folder;
  }

  /** Opens the index in a folder that exists, and makes it if there is none. */
  static override async open(folder: string): Promise<IndexWriter> {
    return new IndexWriter(await Database.open(folder, { create: true }), folder);
  }

  /** Opens an empty index beside the folder's own, which stays as it is until `replaceIndex`. */
  static draft(folder: string): IndexWriter {
    return new IndexWriter(Database.draft(folder), folder);
  }

  replaceIndex(): void {
    this.db.environment.replace();
  }

  /**
   * Gives the free pages of a folder's index back to the disk. The caller is its only writer, and has
   * it closed. Readers keep the old file, and so their snapshots.
   */
  static async compact(folder: string): Promise<CompactResult> {
    const db = new IndexWriter(await Database.open(folder), folder);
    try {
      const before = db.bytes;
      await compact(db.db.environment);
      return { before, after: db.bytes };
    } finally {
      await db.close();
    }
  }

  /** Throws if `compact` would find no room for its copy. */
  requireRoomToCompact(): void {
    requireRoomToCompact(this.db.environment);
  }

  /** Whether an old reader makes the file grow, which only `compact` can end. */
  get isHeldBack(): boolean {
    if (this.oldReaders().length === 0) return false;
    const { bytes, usedBytes } = this.usage;
    return bytes - usedBytes > Math.max(MOST_FREE.bytes, usedBytes * MOST_FREE.share);
  }

  /** The kept values, from the first `takeUpKeptChanges` that found any. */
  get kept(): KeptValues | undefined {
    return this.#kept;
  }

  /** Runs `change` as one durable transaction, which a throw undoes. */
  transact<Result>(change: (transaction: Transaction) => Result): Result {
    return Transaction.run(this.db, change);
  }

  #setMeta(key: string, value: unknown): void {
    const { environment } = this.db;
    if (JSON.stringify(environment.meta(key)) === JSON.stringify(value)) return;
    environment.transact(() => environment.setMeta(key, value));
  }

  /** A name for this index's ids and change log. A compaction keeps it, and a rebuild does not. */
  identify(): string {
    const identity = this.identity ?? crypto.randomUUID();
    this.#setMeta('identity', identity);
    return identity;
  }

  setHost(host: string): void {
    this.#setMeta('host', host);
    this.db.host = host;
  }

  /** Queries take the declared types from here, as loading the config would double their time. */
  setFieldTypes(fields: FieldTypes): void {
    this.#setMeta('fields', fields);
  }

  setScanned(times: Partial<Record<string, number>>): void {
    this.#setMeta('scanned', times);
  }

  saveCursor(store: string, cursor: Omit<Cursor, 'seen'>): void {
    saveCursor(this.db, store, cursor);
  }

  dropCursor(store: string): void {
    dropCursor(this.db, store);
  }

  /**
   * Marks the records whose kept values have changed to be merged again, and gives their paths.
   * `commitPending` runs first, as a write that was prepared earlier would take the mark away.
   */
  async takeUpKeptChanges(commitPending: () => void): Promise<string[]> {
    if (!this.#kept) {
      const kept = await KeptValues.openIfAny(this.#folder);
      // Another call may have opened them meanwhile.
      if (this.kept) await kept?.close();
      else this.#kept = kept;
    }
    let stale: string[] = [];
    this.#kept?.takeStale((paths) => {
      commitPending();
      this.transact((transaction) => paths.forEach((path) => transaction.invalidate(path)));
      stale = paths;
    });
    return stale;
  }

  /** Drops every recently removed record now, so that no file can take one up again. */
  dropRecentlyRemoved(): void {
    dropRecentlyRemoved(this.db, 0);
  }

  /** Drops what the index no longer needs. `stores` are those whose cursors must stay. */
  tidy(stores: readonly string[]): void {
    dropRecentlyRemoved(this.db);
    trimLog(this.db, stores);
  }

  override async close(): Promise<void> {
    await this.#kept?.close();
    await super.close();
  }
}
