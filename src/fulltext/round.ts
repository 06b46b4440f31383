/** One turn of the text stage: it notes the changes, reads what is pending, and tidies up. */
import { setMaxListeners } from 'node:events';
import { mkdirSync } from 'node:fs';
import { giveToFolderOwner } from '../fs/owner.js';
import { within } from '../watch/timing.js';
import { THREADS } from '../workers/pool.js';
import { Batch } from './batches.js';
import type { TextFile } from './cache/reader.js';
import { wantedOf } from './changes.js';
import type { TextRequest } from './extract/job.js';
import { followLog } from './follow.js';
import { TextQueue } from './queue.js';
import { Results } from './results.js';
import type { Item } from './results.js';
import type { TextScope } from './scope.js';
import type { RoundOptions, RoundReport, StageParts, TextTally } from './stage.js';
import { OpenCache } from './writing/open-cache.js';

/** Small enough that a change which goes ahead soon has a worker. */
const BATCH = { files: 48, bytes: 4 * 2 ** 20 };

/** How often a round looks for changes that have come in since it began. */
const LOOK_MS = 100;

export class Round {
  readonly #parts: StageParts;
  readonly #scope: TextScope;
  readonly #options: RoundOptions;
  readonly #tally: TextTally;
  readonly #listeners: RoundReport['listeners'];
  readonly #stopper = new AbortController();
  readonly #signal: AbortSignal;
  readonly #cache: OpenCache;
  /** The files that are being read, and since when. */
  readonly #reading = new Map<number, number>();

  constructor(parts: StageParts, scope: TextScope, options: RoundOptions, report: RoundReport) {
    this.#parts = parts;
    this.#scope = scope;
    this.#options = options;
    this.#tally = report.tally;
    this.#listeners = report.listeners;
    this.#signal = this.#stopper.signal;
    setMaxListeners(0, this.#signal);
    this.#cache = new OpenCache(parts.index, parts.db, parts.workers.cacheThread, this.#fail);
  }

  readonly #fail = (error: unknown): void => this.#stopper.abort(error);

  /** Whatever ends it, what was finished is committed. */
  async run(): Promise<void> {
    const { signal, reads = true, tidies } = this.#options;
    const cache = this.#cache;
    const stop = (): void => this.#fail(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', stop);
    try {
      await cache.check();
      await this.#follow(() => undefined);
      if (reads) await this.#readAll();
      await cache.commit();
      if (tidies && cache.cursor.isUntidy) await cache.tidy(this.#signal);
    } catch (error) {
      this.#fail(error);
    }
    signal?.removeEventListener('abort', stop);
    await cache.close().catch(this.#fail);
    this.#signal.throwIfAborted();
  }

  #follow(onPending: (files: TextFile[]) => void): Promise<void> {
    const [cache, scope, signal] = [this.#cache, this.#scope, this.#signal];
    return followLog({ db: this.#parts.db, cache, scope, signal, onPending });
  }

  #itemsFrom(take: () => TextFile | undefined): Item[] {
    // Near the end the batches shrink, so that the workers finish together.
    const share = (this.#tally.left - this.#reading.size) / (2 * THREADS);
    const size = Math.max(1, Math.min(BATCH.files, share));
    const items: Item[] = [];
    for (let entry, bytes = 0; items.length < size && bytes < BATCH.bytes && (entry = take());) {
      const wanted = wantedOf(this.#parts.db, this.#scope, entry.id);
      // One that is passed over stays pending, for the next round.
      const isCurrent = wanted?.stamp === entry.stamp && wanted.path === entry.path;
      if (!isCurrent || this.#reading.has(entry.id) || this.#options.rests?.has(entry.id)) {
        this.#tally.left--;
        continue;
      }
      this.#reading.set(entry.id, performance.now());
      items.push({ ...wanted, entry });
      bytes += wanted.fingerprint.size;
    }
    return items;
  }

  readonly #onResult = (item: Item, problems: readonly string[]): void => {
    const { id, path, fingerprint } = item;
    this.#options.rests?.note(id, fingerprint.size, this.#reading.get(id));
    this.#reading.delete(id);
    this.#parts.workers.clearSuspects([path]);
    this.#tally.left--;
    this.#tally.done++;
    const [reason] = problems;
    if (reason === undefined) return;
    this.#tally.failed++;
    for (const listener of this.#listeners) listener(path, reason);
  };

  /** After a failure to use tesseract, only a round that retries looks for it again. */
  get #recognizes(): boolean {
    const { recognizes, retries } = this.#options;
    if (!recognizes || !this.#scope.config.text.ocr) return false;
    return retries === true || this.#cache.cursor.ocrError === undefined;
  }

  async #recognize(options: TextRequest['options'], isReading: () => boolean): Promise<void> {
    const { runOcr } = await import('./ocr/ocr-run.js');
    const [parts, scope, cache, signal] = [this.#parts, this.#scope, this.#cache, this.#signal];
    const report = { tally: this.#tally, listeners: this.#listeners };
    const setup = { ...report, parts, scope, cache, signal, options, isReading };
    if (scope.config.text.ocr)
      await runOcr({ ...setup, ms: this.#options.ocrMs }, scope.config.text.ocr);
  }

  async #readAll(): Promise<void> {
    const { db, workers, roots, scratch } = this.#parts;
    const [cache, signal, tally] = [this.#cache, this.#signal, this.#tally];
    const { encoding, text } = this.#scope.config;
    // Those to try again come first, as a pending file may become one of them.
    const states = this.#options.retries ? (['retry', 'pending'] as const) : (['pending'] as const);
    tally.left = cache.read((reader) =>
      states.reduce((sum, state) => sum + (reader?.countWaiting(state) ?? 0), 0),
    );
    if (tally.left === 0 && !this.#recognizes) return;
    mkdirSync(scratch, { recursive: true, mode: 0o700 });
    giveToFolderOwner(scratch);
    const queue = new TextQueue(cache, states);
    const results = new Results(cache, this.#scope.config, this.#onResult);
    const options = { limits: text.limits, secrets: text.secrets, encoding, scratch };
    const batchOf = (isAhead: boolean): Promise<void> | undefined => {
      const items = this.#itemsFrom(() => (isAhead ? queue.takeAhead() : queue.take()));
      if (items.length === 0) return undefined;
      const batch = new Batch({ workers, roots, results, options, signal, isAhead });
      return batch.run(items).catch(this.#fail);
    };
    const [backlog, ahead] = [new Set<Promise<void>>(), new Set<Promise<void>>()];
    const start = (batches: Set<Promise<void>>): boolean => {
      const batch = batchOf(batches === ahead);
      if (batch) batches.add(batch);
      void batch?.then(() => batches.delete(batch));
      return batch !== undefined;
    };
    const hasRoom = (): boolean => backlog.size + ahead.size < THREADS;
    try {
      for (let hasBacklog = true, isOcrDue = this.#recognizes; ;) {
        // Changes are taken up only while the backlog lasts, or a round might never end.
        if (hasBacklog || backlog.size > 0) {
          if (db.head > cache.cursor.sequence) await this.#followAhead(queue);
          while ((ahead.size === 0 || hasRoom()) && start(ahead));
        }
        signal.throwIfAborted();
        cache.requireFile();
        while (hasBacklog && hasRoom()) hasBacklog = start(backlog);
        if (backlog.size + ahead.size === 0 && isOcrDue) {
          isOcrDue = false;
          const ocr = this.#recognize(options, () => ahead.size > 0).catch(this.#fail);
          backlog.add(ocr.finally(() => backlog.clear()));
        }
        if (backlog.size + ahead.size === 0) return;
        await within(LOOK_MS, Promise.race([...backlog, ...ahead]));
      }
    } catch (error) {
      this.#fail(error);
      await Promise.all([...backlog, ...ahead]);
      throw error;
    }
  }

  #followAhead(queue: TextQueue): Promise<void> {
    return this.#follow((files) => {
      queue.putAhead(files);
      this.#tally.left += files.length;
    });
  }
}
