import type { IndexWriter } from '../../db/writer.js';
import { statusOf } from '../../fs/listing.js';
import { NO_CACHE, saveTextCursor, sealOf, textCursorOf } from '../cache/cursor.js';
import type { TextCursor } from '../cache/cursor.js';
import { TextCacheDamaged } from '../cache/file.js';
import { textCacheOf } from '../cache/names.js';
import { TextReader } from '../cache/reader.js';
import type { CacheThread } from './cache-thread.js';
import type { Command, Write } from './messages.js';

const START: TextCursor = { sequence: 0, pending: 0, retries: 0, ocr: 0, seal: NO_CACHE };

/** How many bytes may be on their way to the cache before further reading waits. */
const MOST_UNWRITTEN = 16 * 2 ** 20;

/** What a write takes that holds no text. */
const NOTE_BYTES = 200;

/**
 * The text cache and its cursor, for one round of work. This thread reads it. The thread that writes it
 * is started only by a write.
 */
export class OpenCache {
  readonly #index: string;
  readonly #db: IndexWriter;
  readonly #thread: CacheThread;
  readonly #onFailure: (error: unknown) => void;
  #cursor: TextCursor;
  #isWriting = false;
  /** That of the file which is being written. */
  #inode: number | undefined;
  readonly #unwritten = new Set<Promise<void>>();
  #unwrittenBytes = 0;
  #drafts = 0;

  /** `onFailure` is told if a write fails. */
  constructor(
    index: string,
    db: IndexWriter,
    thread: CacheThread,
    onFailure: (error: unknown) => void,
  ) {
    this.#index = index;
    this.#db = db;
    this.#thread = thread;
    this.#onFailure = onFailure;
    this.#cursor = textCursorOf(db) ?? START;
  }

  get cursor(): TextCursor {
    return this.#cursor;
  }

  newDraft(): number {
    return ++this.#drafts;
  }

  save(changes: Partial<TextCursor>): void {
    this.#cursor = { ...this.#cursor, ...changes };
    saveTextCursor(this.#db, this.#cursor);
  }

  /** Makes sure that the cache is sound, and is the one that the cursor speaks of. */
  async check(): Promise<void> {
    const seal = sealOf(this.#index);
    if (seal !== this.#cursor.seal) {
      if (seal === NO_CACHE) return this.save({ ...START, scope: undefined, noted: undefined });
      // SQLite would take it for a new one, which it cannot set up while a reader has it open.
      if (statusOf(textCacheOf(this.#index))?.size === 0)
        throw new TextCacheDamaged(textCacheOf(this.#index), 'it is empty');
      await this.run('verify');
    }
    const noted = this.read((cache) => cache?.indexIdentity === this.#db.identity && cache?.cursor);
    if (seal !== NO_CACHE && noted !== (this.#cursor.noted ?? 0)) this.save({ scope: undefined });
  }

  /** Looks at what is committed. */
  read<Result>(look: (cache: TextReader | undefined) => Result): Result {
    const cache = TextReader.open(this.#index);
    try {
      return look(cache);
    } finally {
      cache?.close();
    }
  }

  #send<Result>(command: Command): Promise<Result> {
    if (!this.#isWriting) {
      const identity = this.#db.identify();
      this.save({ seal: undefined, isUntidy: true });
      this.#isWriting = true;
      this.#thread
        .send({ name: 'open', index: this.#index, identity })
        .then(() => (this.#inode = statusOf(textCacheOf(this.#index))?.ino))
        .catch(this.#onFailure);
    }
    return this.#thread.send(command);
  }

  /** Resolves once they are committed, or have failed. */
  write(writes: Write[], bytes = NOTE_BYTES * writes.length): Promise<void> {
    if (writes.length === 0) return Promise.resolve();
    const written = this.#send<void>({ name: 'write', writes, bytes })
      .catch(this.#onFailure)
      .finally(() => {
        this.#unwritten.delete(written);
        this.#unwrittenBytes -= bytes;
      });
    this.#unwritten.add(written);
    this.#unwrittenBytes += bytes;
    return written;
  }

  async room(): Promise<void> {
    while (this.#unwrittenBytes > MOST_UNWRITTEN) await Promise.race(this.#unwritten);
  }

  /** Throws if any write has failed. */
  async commit(): Promise<void> {
    if (this.#isWriting) await this.#thread.send({ name: 'commit' });
  }

  run(name: 'verify' | 'compact'): Promise<void> {
    return this.#send({ name });
  }

  /** Removes the texts that no file has. */
  async tidy(signal?: AbortSignal): Promise<void> {
    while (await this.#send<boolean>({ name: 'tidy' })) signal?.throwIfAborted();
    this.save({ isUntidy: undefined });
  }

  /** Throws if the file was deleted or replaced under the writer, which would not notice. */
  requireFile(): void {
    const file = textCacheOf(this.#index);
    if (this.#inode !== undefined && statusOf(file)?.ino !== this.#inode)
      throw new TextCacheDamaged(file, 'it was deleted or replaced');
  }

  /** Commits what was written, and seals the cache unless that fails. */
  async close(): Promise<void> {
    if (!this.#isWriting) return;
    try {
      await this.commit();
      this.requireFile();
      this.#cursor = {
        ...this.#cursor,
        ...this.read((cache) => ({
          pending: cache?.countWaiting('pending') ?? 0,
          retries: cache?.countWaiting('retry') ?? 0,
          ocr: cache?.countWaiting('ocr') ?? 0,
        })),
      };
    } finally {
      this.#isWriting = false;
      await this.#thread.send({ name: 'close' });
    }
    const { ocr, ocrError } = this.#cursor;
    this.save({ seal: sealOf(this.#index), ocrError: ocr ? ocrError : undefined });
  }
}
