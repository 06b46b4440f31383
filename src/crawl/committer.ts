/** The only writer of records. It gathers the changes of all passes into large transactions. */
import { storedRecordOf, toRecord } from '../db/entry.js';
import type { KeptEntry, KeptValues } from '../db/kept.js';
import type { Database } from '../db/tables/database.js';
import { relativeById } from '../db/tables/inodes.js';
import { Transaction } from '../db/tables/transaction.js';
import type { Put } from '../db/tables/transaction.js';
import { isSameFile } from '../fs/fingerprint.js';
import type { FileRecord } from '../model/record.js';
import { hasLeft, keptFor } from './identity.js';
import type { MovedFrom } from './identity.js';
import type { SupersededPaths } from './targets.js';

/** A change to the index, reported once it is durable. */
export type IndexChange =
  | { type: 'add' | 'update'; path: string; record: FileRecord }
  | { type: 'move'; path: string; from: string; record: FileRecord }
  | { type: 'remove'; path: string; id: number };

export type Write =
  | { kind: 'put'; put: Put; movedFrom?: MovedFrom }
  | { kind: 'remove'; path: string }
  | { kind: 'digest'; folder: string; digest: number }
  | { kind: 'prune'; folder: string };

/** The pass that a write comes from. */
export interface WriteOrigin {
  readonly superseded: SupersededPaths;
  readonly tally: { removed: number };
  fail(error: unknown): void;
}

export interface CommitListener {
  /** The paths whose records were written or removed. */
  committed(paths: readonly string[]): void;
  /** Each change costs a record's decoding, so they are made only while someone wants them. */
  changes?: { isWanted: () => boolean; report: (change: IndexChange) => void };
}

/** A transaction's cost is mostly its fsync, and its pages wait in memory. */
const MOST_WRITES = 5000;
const MOST_BYTES = 8 * 2 ** 20;
const LONGEST_WAIT_MS = 500;

/** A second commit copies most pages of the first, which would make a small index half as large again. */
const FIRST_WAIT_MS = 1500;

/** One transaction's worth of writes, and what follows from them. */
class Commit {
  readonly paths: string[] = [];
  readonly changes: IndexChange[] | undefined;
  readonly #db: Database;
  readonly #kept: KeptValues | undefined;
  readonly #transaction: Transaction;
  readonly #keptMoves: [from: number, to: KeptEntry][] = [];

  constructor(
    db: Database,
    kept: KeptValues | undefined,
    transaction: Transaction,
    report: boolean,
  ) {
    this.#db = db;
    this.#kept = kept;
    this.#transaction = transaction;
    this.changes = report ? [] : undefined;
    if (kept) transaction.reserveIds(kept.highestIndexId());
  }

  apply(write: Write, origin: WriteOrigin): void {
    const { superseded } = origin;
    if (write.kind === 'put') {
      if (!superseded.hasFile(write.put.path)) this.#put(write.put, write.movedFrom);
    } else if (write.kind === 'remove') {
      if (!superseded.hasFile(write.path) && this.#remove(write.path)) origin.tally.removed++;
    } else if (!superseded.touches(write.folder)) {
      if (write.kind === 'digest') this.#transaction.setDigest(write.folder, write.digest);
      else this.#transaction.pruneFolder(write.folder);
    }
  }

  #remove(path: string): boolean {
    const id = this.#transaction.remove(path);
    if (id === undefined) return false;
    this.paths.push(path);
    this.changes?.push({ type: 'remove', path, id });
    return true;
  }

  /** Frees the record that a file brings along, unless another file has taken it meanwhile. Gives its old path. */
  #release({ path, fingerprint }: Put, { id }: MovedFrom): string | undefined {
    const relative = relativeById(this.#db, id);
    if (!relative || !isSameFile(relative.fingerprint, fingerprint) || !hasLeft(relative))
      return undefined;
    if (!relative.buried) this.#transaction.remove(relative.path);
    this.#remove(path);
    return relative.path;
  }

  #put(put: Put, claimed?: MovedFrom): void {
    const { path } = put;
    const from = claimed && this.#release(put, claimed);
    const movedFrom = from === undefined ? undefined : claimed;
    const node = this.#db.tree.file(path);
    const kept = keptFor(this.#kept, path, movedFrom);
    const keptId = kept && !node && this.#db.entry(kept.id) === undefined ? kept.id : undefined;
    const id = node?.id ?? movedFrom?.id ?? keptId ?? this.#transaction.newId();
    if (node) this.#transaction.update(node, put);
    else this.#transaction.insert(id, put);
    if (kept && (kept.id !== id || kept.path !== path))
      this.#keptMoves.push([kept.id, { ...kept, id, path }]);
    this.paths.push(path);
    if (!this.changes || (node && put.terms === undefined)) return;
    const record = toRecord(storedRecordOf(put.entry), id, this.#db.host);
    if (from !== undefined && from !== path)
      this.changes.push({ type: 'move', path, from, record });
    else this.changes.push({ type: node ? 'update' : 'add', path, record });
  }

  /** Runs before the index commits. After a crash between the two, the next scan finds the values by their id. */
  moveKeptValues(): void {
    const kept = this.#kept;
    if (!kept || this.#keptMoves.length === 0) return;
    kept.environment.transact(() => {
      for (const [from, to] of this.#keptMoves) {
        // Read again inside the transaction: another process may have changed the values.
        const current = kept.byId(from);
        kept.delete(from);
        if (current) kept.put({ ...to, fields: current.fields });
      }
    });
  }
}

export class Committer {
  kept: KeptValues | undefined;
  readonly #db: Database;
  readonly #listener: CommitListener;
  #waiting: [Write, WriteOrigin][] = [];
  #bytes = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(db: Database, listener: CommitListener) {
    this.#db = db;
    this.#listener = listener;
  }

  add(write: Write, origin: WriteOrigin): void {
    this.#waiting.push([write, origin]);
    this.#bytes += write.kind === 'put' ? write.put.entry.length : 0;
    if (this.#waiting.length >= MOST_WRITES || this.#bytes >= MOST_BYTES) this.flush();
    else
      this.#timer ??= setTimeout(
        () => this.flush(),
        this.#db.size > 0 ? LONGEST_WAIT_MS : FIRST_WAIT_MS,
      );
  }

  /** Commits all that waits. A failure goes to every pass that loses a write by it. */
  flush(): void {
    const writes = this.#waiting;
    clearTimeout(this.#timer);
    [this.#waiting, this.#bytes, this.#timer] = [[], 0, undefined];
    if (writes.length === 0) return;
    let commit: Commit;
    try {
      commit = Transaction.run(this.#db, (transaction) => {
        const fresh = new Commit(
          this.#db,
          this.kept,
          transaction,
          this.#listener.changes?.isWanted() ?? false,
        );
        for (const [write, origin] of writes) fresh.apply(write, origin);
        fresh.moveKeptValues();
        return fresh;
      });
    } catch (error) {
      return new Set(writes.map(([, origin]) => origin)).forEach((origin) => origin.fail(error));
    }
    this.#listener.committed(commit.paths);
    for (const change of commit.changes ?? []) this.#listener.changes?.report(change);
  }
}
