/**
 * A reader that is paused holds its snapshot, and LMDB then puts every commit at the end of the file.
 * It cannot be made to let go, so the daemon moves on to a compact copy and leaves it the old file.
 */
import type { CompactResult, IndexWriter } from '../db/writer.js';
import { codeOf, messageOf } from '../model/errors.js';
import type { Logger } from './logger.js';

/** After a failure, as for lack of space. */
const RETRY_MS = 60_000;

export class ReaderWatch {
  readonly #db: () => Promise<IndexWriter>;
  readonly #compact: () => Promise<CompactResult>;
  readonly #log: Logger;
  /** The old readers that have stayed since an earlier check, each with the size of the file then. */
  #sizes = new Map<string, number>();
  #isChecking = false;
  #notBefore = 0;

  constructor(db: () => Promise<IndexWriter>, compact: () => Promise<CompactResult>, log: Logger) {
    this.#db = db;
    this.#compact = compact;
    this.#log = log;
  }

  /** A file that has many free pages from earlier times need not grow, and is left alone. */
  #isGrowing(db: IndexWriter): boolean {
    const earlier = this.#sizes;
    this.#sizes = new Map(db.oldReaders().map(({ key }) => [key, earlier.get(key) ?? db.bytes]));
    return [...this.#sizes.values()].some((bytes) => db.bytes > bytes) && db.isHeldBack;
  }

  async check(): Promise<void> {
    if (this.#isChecking || performance.now() < this.#notBefore) return;
    this.#isChecking = true;
    try {
      if (!this.#isGrowing(await this.#db())) return;
      const sizes = await this.#compact();
      this.#log.info({ ...sizes }, 'a paused reader made the index grow, so it was compacted');
    } catch (error) {
      this.#notBefore = performance.now() + RETRY_MS;
      if (codeOf(error) !== 'NO_DAEMON')
        this.#log.warn({}, `a paused reader may make the index grow: ${messageOf(error)}`);
    } finally {
      this.#isChecking = false;
    }
  }
}
