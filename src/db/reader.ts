import { existsSync, statSync } from 'node:fs';
import type { Fingerprint } from '../fs/fingerprint.js';
import type { FileRecord } from '../model/record.js';
import { oldReadersOf, usageOf } from './lmdb/usage.js';
import type { OldReader, Usage } from './lmdb/usage.js';
import { IndexSource } from './search/source.js';
import {
  changedIdsOf,
  changesOf,
  cursorsOf,
  headOf,
  lagOf,
  vacatedPathsOf,
} from './tables/change-log.js';
import type { Cursor } from './tables/change-log.js';
import { Database, indexFileOf } from './tables/database.js';
import { inodeMatchById, inodeMatchesOf, recentlyRemoved } from './tables/inodes.js';
import type { InodeMatch } from './tables/inodes.js';
import type { TreeReader } from './tables/tree.js';
import { Term } from './terms/terms.js';

export { OlderFormat } from './lmdb/environment.js';
export type { IndexSource } from './search/source.js';
export { IdSet } from './terms/bits.js';
export type { Cursor } from './tables/change-log.js';
export type { InodeMatch } from './tables/inodes.js';
export type { FileNode, TreeReader } from './tables/tree.js';

export const hasIndex = (folder: string): boolean => existsSync(indexFileOf(folder));

/** The one way to read the index. Any number of processes may read while one writes. */
export class IndexReader {
  protected readonly db: Database;

  protected constructor(db: Database) {
    this.db = db;
  }

  /** Never waits for a writer. */
  static async open(folder: string): Promise<IndexReader> {
    return new IndexReader(await Database.open(folder, { readOnly: true }));
  }

  /** Checks every page of an index that exists, and neither upgrades it nor notes the result. */
  static async openAsItIs(folder: string): Promise<IndexReader> {
    return new IndexReader(await Database.openAsItIs(folder));
  }

  /** Another handle, which must be closed too. */
  share(): IndexReader {
    return new IndexReader(this.db.share());
  }

  /** Makes the next read see what other processes have committed. */
  refresh(): void {
    this.db.environment.refresh();
  }

  /** Whether the folder has lost this file, as by a rebuild or a compaction. */
  get isReplaced(): boolean {
    return this.db.environment.isReplaced;
  }

  get host(): string {
    return this.db.host;
  }

  /** What `identify` gave, if it was ever called. */
  get identity(): string | undefined {
    return this.db.environment.meta('identity');
  }

  get format(): number {
    return this.db.environment.format;
  }

  /** The size of the index file. */
  get bytes(): number {
    return statSync(this.db.environment.file).size;
  }

  get usage(): Usage {
    return usageOf(this.db.environment);
  }

  /** The readers, in any process, that keep the file from using its free pages again. */
  oldReaders(): OldReader[] {
    return oldReadersOf(this.db.environment);
  }

  /** How many records there are. */
  get size(): number {
    return this.db.size;
  }

  /** The indexed files and folders, by path. */
  get tree(): TreeReader {
    return this.db.tree;
  }

  /** When each root was last seen whole, in epoch milliseconds. */
  get scanned(): Partial<Record<string, number>> {
    return this.db.environment.meta<Record<string, number>>('scanned') ?? {};
  }

  /** A record as it is stored; entry.ts reads it. */
  entry(id: number): string | undefined {
    return this.db.entry(id);
  }

  /** A client may give any id, and the index takes only those of 32 bits. */
  record(id: number): FileRecord | undefined {
    return id < 2 ** 32 ? this.db.record(id) : undefined;
  }

  recordAt(path: string): FileRecord | undefined {
    const node = this.db.tree.file(path);
    return node && this.db.record(node.id);
  }

  /** Queries on the index as it is now. Closing the result closes this reader. */
  toSource(): IndexSource {
    return new IndexSource(this.db);
  }

  /** The records, live or recently removed, that were made from the file with this fingerprint. */
  inodeMatches(fingerprint: Fingerprint): InodeMatch[] {
    return inodeMatchesOf(this.db, fingerprint);
  }

  /** The record with this id, live or recently removed. */
  inodeMatch(id: number): InodeMatch | undefined {
    return inodeMatchById(this.db, id);
  }

  /** The earliest comes first. */
  recentlyRemoved(): InodeMatch[] {
    return recentlyRemoved(this.db);
  }

  countByMime(): Map<string, number> {
    return this.db.countTerms(Term.mime);
  }

  /** For each field, how many records have it. */
  countByField(): Map<string, number> {
    return this.db.countTerms(Term.field);
  }

  countWithErrors(): number {
    return this.db.countTerms(Term.errors).get('') ?? 0;
  }

  /** The place of the latest change in the change log. */
  get head(): number {
    return headOf(this.db);
  }

  /** The changes in (`after`, `upTo`]: first the removed paths, then the records as they are now. */
  changes(after: number, upTo: number): Generator<string | FileRecord> {
    return changesOf(this.db, after, upTo);
  }

  /** The paths that lost a record in (`after`, `upTo`], also those that have another by now. */
  vacatedPaths(after: number, upTo: number): Generator<string> {
    return vacatedPathsOf(this.db, after, upTo);
  }

  changedIds(after: number, upTo: number): Generator<number> {
    return changedIdsOf(this.db, after, upTo);
  }

  /** How far a store has followed the change log. */
  cursor(store: string): Cursor | undefined {
    return cursorsOf(this.db)[store];
  }

  /** How many changes a store has yet to make durable. */
  lag(store: string): number {
    return lagOf(this.db, this.cursor(store)?.sequence ?? 0);
  }

  close(): Promise<void> {
    return this.db.close();
  }
}
