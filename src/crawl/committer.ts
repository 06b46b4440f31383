/** Gathers the changes of all passes into large transactions. */
import type { IndexWriter, Put, Transaction } from '../db/writer.js';
import { Commit } from './commit.js';
import type { IndexChange } from './commit.js';
import type { MovedFrom } from './identity-facts.js';
import type { SupersededPaths } from './targets.js';

export type Write =
  | { kind: 'put'; put: Put; movedFrom?: MovedFrom }
  | { kind: 'remove'; path: string }
  | { kind: 'digest'; folder: string; digest: number }
  | { kind: 'prune'; folder: string };

/** The pass that a write comes from. */
export interface WriteOrigin {
  readonly superseded: SupersededPaths;
  /** The paths that its moves took a record from. */
  readonly vacated: string[];
  countRemoval(): void;
  fail(error: unknown): void;
}

export interface CommitListener {
  /** The paths whose records were written or removed. */
  committed(paths: readonly string[]): void;
  /** Each change costs a record's decoding, so they are made only while someone wants them. */
  changes?: { isWanted: () => boolean; report: (change: IndexChange) => void };
}

/** A transaction's pages wait in memory. */
const MOST_WRITES = 5000;
const MOST_BYTES = 8 * 2 ** 20;

/**
 * Each commit writes the common terms anew, and copies most pages of a small index. This is a little
 * more than two batches, so the workers have just been given new ones. A pass that ends does not wait.
 */
const LONGEST_WAIT_MS = 2200;

/** A write is dropped where a later pass has taken over. */
function apply(write: Write, origin: WriteOrigin, commit: Commit, transaction: Transaction): void {
  const { superseded } = origin;
  if (write.kind === 'put') {
    if (superseded.hasFile(write.put.path)) return;
    const from = commit.put(write.put, write.movedFrom);
    if (from !== undefined) origin.vacated.push(from);
  } else if (write.kind === 'remove') {
    if (!superseded.hasFile(write.path) && commit.remove(write.path)) origin.countRemoval();
  } else if (!superseded.touches(write.folder)) {
    if (write.kind === 'digest') transaction.setDigest(write.folder, write.digest);
    else transaction.pruneFolder(write.folder);
  }
}

export class Committer {
  readonly #db: IndexWriter;
  readonly #listener: CommitListener;
  #waiting: [Write, WriteOrigin][] = [];
  #bytes = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(db: IndexWriter, listener: CommitListener) {
    this.#db = db;
    this.#listener = listener;
  }

  add(write: Write, origin: WriteOrigin): void {
    this.#waiting.push([write, origin]);
    this.#bytes += write.kind === 'put' ? write.put.entry.length : 0;
    if (this.#waiting.length >= MOST_WRITES || this.#bytes >= MOST_BYTES) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), LONGEST_WAIT_MS);
  }

  /** Commits all that waits. A failure goes to every pass that loses a write by it. */
  flush(): void {
    const writes = this.#waiting;
    clearTimeout(this.#timer);
    [this.#waiting, this.#bytes, this.#timer] = [[], 0, undefined];
    if (writes.length === 0) return;
    let commit: Commit;
    try {
      commit = this.#db.transact((transaction) => {
        const fresh = new Commit(
          this.#db,
          transaction,
          this.#listener.changes?.isWanted() ?? false,
        );
        for (const [write, origin] of writes) apply(write, origin, fresh, transaction);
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
