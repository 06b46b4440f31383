import { storedRecordOf, toRecord } from '../db/entry.js';
import type { KeptEntry } from '../db/kept.js';
import type { IndexWriter, Put, Transaction } from '../db/writer.js';
import { isSameFile } from '../fs/fingerprint.js';
import type { FileRecord } from '../model/record.js';
import { keptFor } from './identity-facts.js';
import type { MovedFrom } from './identity-facts.js';
import { identify } from './identity.js';
import type { EarlierRecord } from './identity.js';

/** A change to the index, reported once it is durable. */
export type IndexChange =
  | { type: 'add' | 'update'; path: string; record: FileRecord }
  | { type: 'move'; path: string; from: string; record: FileRecord }
  | { type: 'remove'; path: string; id: number };

/** The records of one transaction, and what follows from them. */
export class Commit {
  /** The paths whose records were written or removed. */
  readonly paths: string[] = [];
  readonly changes: IndexChange[] | undefined;
  readonly #db: IndexWriter;
  readonly #transaction: Transaction;
  readonly #keptMoves: [from: number, to: KeptEntry][] = [];

  constructor(db: IndexWriter, transaction: Transaction, listsChanges: boolean) {
    this.#db = db;
    this.#transaction = transaction;
    this.changes = listsChanges ? [] : undefined;
    if (db.kept) transaction.reserveIds(db.kept.highestIndexId());
  }

  /** Says whether the path had a record. */
  remove(path: string): boolean {
    const id = this.#transaction.remove(path);
    if (id === undefined) return false;
    this.paths.push(path);
    this.changes?.push({ type: 'remove', path, id });
    return true;
  }

  /** Clears both paths of a move, unless another file has taken the record since it was claimed. */
  #release({ path, fingerprint }: Put, { id }: MovedFrom): EarlierRecord | undefined {
    const match = this.#db.inodeMatch(id);
    if (!match || !isSameFile(match.fingerprint, fingerprint)) return undefined;
    if (!match.isRemoved && match.path === path) return undefined;
    if (!match.isRemoved) this.#transaction.remove(match.path);
    this.remove(path);
    const hasKeptValues = this.#db.kept?.byId(id) !== undefined;
    return { id, path: match.path, pathHolds: 'nothing', hasKeptValues };
  }

  /** Gives the path that the record was taken from, if it has moved. */
  put(put: Put, claimed?: MovedFrom): string | undefined {
    const { path, fingerprint } = put;
    const released = claimed && this.#release(put, claimed);
    const node = this.#db.tree.file(path);
    const kept = keptFor(this.#db.kept, path, released && claimed);
    const { id = this.#transaction.newId() } = identify({
      path,
      fingerprint,
      recordAtPath: node && { id: node.id, fingerprint: node, movesOn: false },
      earlier: released ? [released] : [],
      keptId: kept && this.#db.entry(kept.id) === undefined ? kept.id : undefined,
    });
    if (node) this.#transaction.update(node, put);
    else this.#transaction.insert(id, put);
    if (kept && (kept.id !== id || kept.path !== path))
      this.#keptMoves.push([kept.id, { ...kept, id, path }]);

    this.paths.push(path);
    if (!this.changes || (node && put.terms === undefined)) return released?.path;
    const record = toRecord(storedRecordOf(put.entry), id, this.#db.host);
    const from = released?.path ?? path;
    if (from !== path) this.changes.push({ type: 'move', path, from, record });
    else this.changes.push({ type: node ? 'update' : 'add', path, record });
    return released?.path;
  }

  /** Runs before the index commits. After a crash between the two, the next scan finds the values by their id. */
  moveKeptValues(): void {
    const { kept } = this.#db;
    if (!kept || this.#keptMoves.length === 0) return;
    kept.transact(() => {
      for (const [from, to] of this.#keptMoves) {
        // Read again inside the transaction: another process may have changed the values.
        const current = kept.byId(from);
        kept.delete(from);
        if (current) kept.put({ ...to, fields: current.fields });
      }
    });
  }
}
