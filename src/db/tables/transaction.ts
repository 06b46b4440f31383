import type { Fingerprint } from '../../fs/fingerprint.js';
import { folderOf, nameOf, pathToBytes } from '../../fs/paths.js';
import { storedRecordOf } from '../entry.js';
import { idKey, sequenceKey } from '../lmdb/keys.js';
import { PostingChanges } from '../terms/posting-changes.js';
import { termsOf } from '../terms/terms.js';
import { countersOf } from './counters.js';
import type { Counters } from './counters.js';
import type { Database } from './database.js';
import { inodeMatchById, linkInode, rememberRemoved, unlinkInode } from './inodes.js';
import type { InodeMatch } from './inodes.js';
import type { FileNode } from './tree.js';

export interface Put {
  path: string;
  fingerprint: Fingerprint;
  /** Set if the record may not fit the file, which the next reconcile then mines again. */
  isUnsettled?: boolean;
  /** A digest of what the record depends on besides the file. Without one it is merged again. */
  context?: number;
  entry: string;
  /** From `termsOf`. Absent if the record is as before, and only its bookkeeping is new. */
  terms?: string;
}

/** How an unsettled record is stored: with a ctime that no file has. */
const unsettled = (fingerprint: Fingerprint): Fingerprint => ({ ...fingerprint, ctime: -1 });

/** Changes to the index. Record, tree, postings and change log always move together. */
export class Transaction {
  readonly #db: Database;
  readonly #counters: Counters;
  readonly #postings = new PostingChanges();
  /** The folders whose digest this transaction has cleared, with their ids. */
  readonly #touched = new Map<string, number>();

  private constructor(db: Database) {
    this.#db = db;
    this.#counters = countersOf(db);
  }

  static run<T>(db: Database, change: (transaction: Transaction) => T): T {
    try {
      return db.environment.transact(() => {
        const transaction = new Transaction(db);
        const result = change(transaction);
        transaction.#postings.write(db.tables.postings);
        db.environment.setMeta('counters', transaction.#counters);
        return result;
      });
    } catch (error) {
      db.tree.forgetIds();
      throw error;
    }
  }

  newId(): number {
    return ++this.#counters.id;
  }

  /** Keeps `newId` from giving out `id` or any below it. */
  reserveIds(id: number): void {
    this.#counters.id = Math.max(this.#counters.id, id);
  }

  /** Notes that a folder's records equal the listing with this digest. */
  setDigest(folder: string, digest: number): void {
    this.#touched.delete(folder);
    this.#putFolder(folder, digest);
  }

  #putFolder(folder: string, digest?: number): number {
    return this.#db.tree.putFolder(folder, digest, () => ++this.#counters.folder);
  }

  pruneFolder(folder: string): void {
    this.#touched.delete(folder);
    this.#db.tree.pruneFolder(folder);
  }

  #touch(folder: string): number {
    const id = this.#touched.get(folder) ?? this.#putFolder(folder);
    this.#touched.set(folder, id);
    return id;
  }

  /** Makes the next reconcile merge a file again. */
  invalidate(path: string): void {
    const node = this.#db.tree.file(path);
    if (node)
      this.#db.tree.putFile(this.#touch(folderOf(path)), nameOf(path), {
        ...node,
        context: undefined,
      });
  }

  /** Writes the record of a path that has none. If `id` is that of a recently removed record, it lives again. */
  insert(id: number, put: Put): void {
    const { tables } = this.#db;
    const removed = tables.recentlyRemoved.doesExist(idKey(id)) && inodeMatchById(this.#db, id);
    if (removed) {
      unlinkInode(this.#db, removed.fingerprint, id);
      tables.recentlyRemoved.removeSync(idKey(id));
    }
    linkInode(this.#db, put.fingerprint, id);
    this.#postings.replace(id, '', put.terms ?? termsOf(storedRecordOf(put.entry)));
    this.#write(id, this.#log(id), put);
  }

  /** Replaces the record that `node` stands for. */
  update(node: FileNode, put: Put): void {
    const { id } = node;
    if (node.ino !== put.fingerprint.ino || node.birth !== put.fingerprint.birth) {
      unlinkInode(this.#db, node, id);
      linkInode(this.#db, put.fingerprint, id);
    }
    if (put.terms === undefined) return this.#write(id, node.sequence, put);
    this.#postings.replace(id, termsOf(storedRecordOf(this.#db.entry(id) ?? put.entry)), put.terms);
    this.#db.tables.log.removeSync(sequenceKey(node.sequence));
    this.#write(id, this.#log(id), put);
  }

  /** Removes the record of a path, and gives its id. It is remembered for a while, in case its file has moved. */
  remove(path: string): number | undefined {
    const { tree, tables } = this.#db;
    const node = tree.file(path);
    const entry = node && this.#db.entry(node.id);
    if (!node || entry === undefined) return undefined;
    this.#postings.replace(node.id, termsOf(storedRecordOf(entry)), '');
    tree.removeFile(this.#touch(folderOf(path)), nameOf(path));
    tables.records.removeSync(idKey(node.id));
    tables.log.removeSync(sequenceKey(node.sequence));
    tables.tombstones.putSync(sequenceKey(++this.#counters.sequence), pathToBytes(path));
    rememberRemoved(this.#db, node.id, node, entry);
    return node.id;
  }

  /**
   * Makes a record look like one that was just removed for the file `copy`, so that the next
   * reconcile gives it to that file, as after any move. A record that the copy has already goes.
   */
  passOn(old: InodeMatch, copy: { path: string; fingerprint: Fingerprint }): void {
    const early = this.remove(copy.path);
    if (early !== undefined) unlinkInode(this.#db, copy.fingerprint, early);
    if (!old.isRemoved) this.remove(old.path);
    unlinkInode(this.#db, old.fingerprint, old.id);
    linkInode(this.#db, copy.fingerprint, old.id);
    rememberRemoved(this.#db, old.id, unsettled(copy.fingerprint), old.entry);
  }

  #log(id: number): number {
    this.#db.tables.log.putSync(sequenceKey(++this.#counters.sequence), idKey(id), {
      append: true,
    });
    return this.#counters.sequence;
  }

  #write(id: number, sequence: number, put: Put): void {
    const { path, context, entry } = put;
    const fingerprint = put.isUnsettled ? unsettled(put.fingerprint) : put.fingerprint;
    this.#db.tables.records.putSync(idKey(id), Buffer.from(entry));
    const { ino, birth, size, mtime, ctime } = fingerprint;
    const node = { ino, birth, size, mtime, ctime, id, sequence, context };
    this.#db.tree.putFile(this.#touch(folderOf(path)), nameOf(path), node);
  }
}
