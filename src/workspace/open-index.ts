import { IndexReader } from '../db/reader.js';
import { codeOf } from '../model/errors.js';

/** For work that needs no index, to which a damaged one is no obstacle. */
export function unlessNoIndex(error: unknown): undefined {
  if (!['NO_INDEX', 'INDEX_DAMAGED', 'FORMAT_VERSION'].includes(codeOf(error) ?? '')) throw error;
}

/** Long enough for the next query of a program that asks many. */
const LINGER_MS = 5000;

/** The space of a file that was compacted or rebuilt is free only once nobody has it open. */
const REPLACED_CHECK_MS = 2000;

/**
 * Gives readers of whatever index is in a folder now, and keeps its file mapped between them:
 * faulting the pages in again takes longer than a query does. That holds no lock and no snapshot.
 */
export class OpenIndex {
  static #lingering: { index: OpenIndex; timer: NodeJS.Timeout } | undefined;

  readonly folder: string;
  #held: IndexReader | undefined;
  #check: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(folder: string) {
    this.folder = folder;
  }

  /** The caller closes the reader. After `close` this still works, and keeps nothing mapped. */
  async reader(): Promise<IndexReader> {
    // A file that took the old one's place may have its lock file, so the old one goes first.
    if (this.#held?.isReplaced) await this.#release();
    try {
      const db = await IndexReader.open(this.folder);
      if (!this.#isClosed) this.#hold(db);
      return db;
    } catch (error) {
      await this.#release();
      throw error;
    }
  }

  async read<Result>(read: (db: IndexReader) => Result): Promise<Awaited<Result>> {
    const db = await this.reader();
    try {
      return await read(db);
    } finally {
      await db.close();
    }
  }

  /** The id of a file's record, if it has one. */
  idOf(path: string): Promise<number | undefined> {
    return this.read((db) => db.tree.file(path)?.id).catch(unlessNoIndex);
  }

  #hold(db: IndexReader): void {
    const held = (this.#held ??= db.share());
    const releaseIfReplaced = async (): Promise<void> => {
      if (held.isReplaced) await this.#release();
    };
    // A folder that cannot be entered fails the next query, which says so.
    const check = (): void => void releaseIfReplaced().catch(() => undefined);
    this.#check ??= setInterval(check, REPLACED_CHECK_MS).unref();
  }

  async #release(): Promise<void> {
    clearInterval(this.#check);
    this.#check = undefined;
    const held = this.#held;
    this.#held = undefined;
    await held?.close();
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#release();
  }

  /** Closes after a while, or when the next index does so, which has then found the file mapped. */
  async closeSoon(): Promise<void> {
    const last = OpenIndex.#lingering;
    const timer = setTimeout(() => void this.close(), LINGER_MS).unref();
    OpenIndex.#lingering = { index: this, timer };
    clearTimeout(last?.timer);
    await last?.index.close();
  }
}
