import type { Fingerprint } from '../../fs/fingerprint.js';
import { folderOf, nameOf, pathToBytes } from '../../fs/paths.js';
import { storedRecordOf } from '../entry.js';
import { idKey, sequenceKey } from '../lmdb/keys.js';
import { PostingChanges } from '../terms/posting-changes.js';
import { termsOf } from '../terms/terms.js';
import type { Database } from './database.js';
import { bury, linkInode, relativeById, unlinkInode } from './inodes.js';
import type { FileNode } from './tree.js';

/** The last id, folder id and place in the change log that were given out. */
interface Counters {
  id: number;
  folder: number;
  sequence: number;
}

export interface Put {
  path: string;
  fingerprint: Fingerprint;
  context: number;
  entry: string;
  /** From `termsOf`. Absent if the record is as before, and only its bookkeeping is new. */
  terms?: string;
}

export function countersOf(db: Database): Counters {
  return db.environment.meta<Counters>('counters') ?? { id: 0, folder: 0, sequence: 0 };
}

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
  setDigest(folder: string, digest: number): number {
    this.#touched.delete(folder);
    return this.#db.tree.putFolder(folder, digest, () => ++this.#counters.folder);
  }

  pruneFolder(folder: string): void {
    this.#touched.delete(folder);
    this.#db.tree.pruneFolder(folder);
  }

  #touch(folder: string): number {
    const id = this.#touched.get(folder) ?? this.setDigest(folder, 0);
    this.#touched.set(folder, id);
    return id;
  }

  /** Makes the next reconcile merge a file again. */
  invalidate(path: string): void {
    const node = this.#db.tree.file(path);
    if (node)
      this.#db.tree.putFile(this.#touch(folderOf(path)), nameOf(path), { ...node, context: 0 });
  }

  /** Writes the record of a path that has none. If `id` is that of a buried record, it lives again. */
  insert(id: number, put: Put): void {
    const { tables } = this.#db;
    const buried = tables.buried.doesExist(idKey(id)) && relativeById(this.#db, id);
    if (buried) {
      unlinkInode(this.#db, buried.fingerprint, id);
      tables.buried.removeSync(idKey(id));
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

  /** Buries the record of a path, and gives its id. */
  remove(path: string): number | undefined {
    const { tree, tables } = this.#db;
    const node = tree.file(path);
    const entry = node && this.#db.entry(node.id);
    if (!node || entry === undefined) return undefined;
    this.#postings.replace(node.id, termsOf(storedRecordOf(entry)), '');
    tree.removeFile(this.#touch(folderOf(path)), nameOf(path));
    tables.records.removeSync(idKey(node.id));
    tables.log.removeSync(sequenceKey(node.sequence));
    tables.tombs.putSync(sequenceKey(++this.#counters.sequence), pathToBytes(path));
    bury(this.#db, node.id, node, entry);
    return node.id;
  }

  #log(id: number): number {
    this.#db.tables.log.putSync(sequenceKey(++this.#counters.sequence), idKey(id), {
      append: true,
    });
    return this.#counters.sequence;
  }

  #write(id: number, sequence: number, { path, fingerprint, context, entry }: Put): void {
    this.#db.tables.records.putSync(idKey(id), Buffer.from(entry));
    const { ino, birth, size, mtime, ctime } = fingerprint;
    const node = { ino, birth, size, mtime, ctime, id, sequence, context };
    this.#db.tree.putFile(this.#touch(folderOf(path)), nameOf(path), node);
  }
}
