/** The second stage of indexing: it keeps the text cache equal to what the index's files hold. */
import type { Config } from '../config/config.js';
import type { Workers } from '../crawl/reconciler.js';
import type { Roots } from '../crawl/roots.js';
import type { IndexWriter } from '../db/writer.js';
import { codeOf, messageOf } from '../model/errors.js';
import { runWithRetry } from '../workers/supervise.js';
import { NO_CACHE, sealOf, TEXT_CURSOR, textCursorOf } from './cache/cursor.js';
import type { Rests } from './rests.js';
import { TextScope } from './scope.js';
import type { CacheThread } from './writing/cache-thread.js';

export interface StageParts {
  index: string;
  /** A folder for nameless temporary files. */
  scratch: string;
  db: IndexWriter;
  roots: Roots;
  workers: Workers & {
    readonly cacheThread: CacheThread;
    clearSuspects(paths: readonly string[]): void;
  };
}

export interface RoundOptions {
  signal?: AbortSignal;
  /** With false, changes are only noted, and no file is read. */
  reads?: boolean;
  /** Whether the files that could not be read before are tried again. */
  retries?: boolean;
  /** Whether texts that no file has are removed. Until then, a file that has moved finds its own. */
  tidies?: boolean;
  /** Whether the files that wait for OCR get it, once all other work is done. */
  recognizes?: boolean;
  /** After this long, OCR begins no further file. */
  ocrMs?: number;
  /** The files to pass over for now. */
  rests?: Rests;
  /** Told that the cache is made anew, and why. */
  onDamage?: (message: string) => void;
}

/** The files whose text was brought up to date. */
export interface TextTally {
  done: number;
  /** Those of `done` whose text is missing, or is there only in part. */
  failed: number;
  left: number;
  ocrDone: number;
  ocrLeft: number;
}

type OnProblem = (path: string, reason: string) => void;

/** What rounds report to. */
export interface RoundReport {
  tally: TextTally;
  listeners: ReadonlySet<OnProblem>;
}

/** An edit waits this long for the OCR of its files, whose pages need only be drawn and compared. */
const EDIT_OCR_MS = 10_000;

export class TextStage {
  /** Since the index was opened. */
  readonly tally: TextTally = { done: 0, failed: 0, left: 0, ocrDone: 0, ocrLeft: 0 };
  readonly #listeners = new Set<OnProblem>();
  readonly #parts: StageParts;
  readonly #config: Config;
  #turn: Promise<unknown> = Promise.resolve();
  #plugins: { stamp: number | undefined } | undefined;

  constructor(parts: StageParts, config: Config) {
    this.#parts = parts;
    this.#config = config;
  }

  /** Tells of each file that counts as `failed`. Gives the function that ends this. */
  onProblem(listener: OnProblem): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  async #scope(): Promise<TextScope | undefined> {
    const { text, miners } = this.#config;
    const { workers, roots } = this.#parts;
    if (!text) return undefined;
    if (miners.some(({ module }) => module !== undefined))
      this.#plugins ??= { stamp: await runWithRetry(workers.pool, 'describeText', null) };
    return TextScope.of({ ...this.#config, text }, roots, this.#plugins?.stamp);
  }

  /** Whether a round would find work, whatever the settings are. This does not open the cache. */
  hasWork({ reads = true, retries, tidies, recognizes }: RoundOptions = {}): boolean {
    const { db, index } = this.#parts;
    const cursor = textCursorOf(db);
    if (!this.#config.text) return cursor !== undefined || sealOf(index) !== NO_CACHE;
    if (cursor?.sequence !== db.head || cursor.seal !== sealOf(index)) return true;
    if (recognizes && cursor.ocr && (retries || cursor.ocrError === undefined)) return true;
    return Boolean(
      (reads && cursor.pending) || (retries && cursor.retries) || (tidies && cursor.isUntidy),
    );
  }

  get hasRetries(): boolean {
    return Boolean(textCursorOf(this.#parts.db)?.retries) || this.ocrError !== undefined;
  }

  /** Why files wait for OCR in vain. */
  get ocrError(): string | undefined {
    return textCursorOf(this.#parts.db)?.ocrError;
  }

  /** Whether every change so far has its text in the cache, under this config. */
  async isCurrent(): Promise<boolean> {
    if (!this.#config.text || this.hasWork()) return false;
    return (await this.#scope())?.digest === textCursorOf(this.#parts.db)?.scope;
  }

  /** Takes up every change before the call. Calls take turns. With text switched off, it deletes the cache. */
  catchUp(options: RoundOptions = {}): Promise<void> {
    const done = this.#turn.then(() => this.#catchUp(options));
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #catchUp(options: RoundOptions): Promise<void> {
    options.signal?.throwIfAborted();
    const scope = await this.#scope();
    const isIdle = !this.hasWork(options);
    if (!scope) return isIdle ? undefined : this.discard();
    if (isIdle && scope.digest === textCursorOf(this.#parts.db)?.scope) return;
    const { Round } = await import('./round.js');
    const report = { tally: this.tally, listeners: this.#listeners };
    const run = (): Promise<void> => new Round(this.#parts, scope, options, report).run();
    try {
      await run();
    } catch (error) {
      if (codeOf(error) !== 'INDEX_DAMAGED') throw error;
      options.onDamage?.(messageOf(error));
      await this.discard();
      await run();
    } finally {
      this.tally.left = 0;
    }
  }

  /** Removes the text of the records that have gone, and reads no file. What fails falls to the next scan. */
  async removeUnwanted(signal?: AbortSignal): Promise<void> {
    if (!this.#config.text || !textCursorOf(this.#parts.db)) return;
    await this.catchUp({ signal, reads: false, tidies: true }).catch(() =>
      signal?.throwIfAborted(),
    );
  }

  /** After an edit. What fails, or takes longer, falls to the next scan. */
  async recognizeBriefly(signal?: AbortSignal): Promise<void> {
    if (!textCursorOf(this.#parts.db)?.ocr) return;
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), EDIT_OCR_MS);
    const either = AbortSignal.any([patience.signal, ...(signal ? [signal] : [])]);
    await this.catchUp({ signal: either, recognizes: true }).catch(() => undefined);
    clearTimeout(timer);
  }

  /** Deletes the cache. No round may be under way. */
  async discard(): Promise<void> {
    const { removeTextCache } = await import('./cache/file.js');
    removeTextCache(this.#parts.index);
    this.#parts.db.dropCursor(TEXT_CURSOR);
  }

  /** Waits for the rounds that were asked for. */
  async settled(): Promise<void> {
    await this.#turn;
  }
}
