import { Rests } from '../fulltext/rests.js';
import type { RoundOptions, TextStage } from '../fulltext/stage.js';
import { messageOf } from '../model/errors.js';
import { within } from '../watch/timing.js';
import type { Logger } from './logger.js';

/** Changes that come this close together share a round. */
const GATHER_MS = 50;

/** An edit waits this long for the text of its files. */
const EDIT_MS = 2000;

/** Texts that no file has stay for this long after a change, as the other end of a move may yet come. */
const TIDY_MS = 3000;

/** While changes never stop, as beside a growing log, those texts go this often all the same. */
const BUSY_TIDY_MS = 30_000;

/** A round that nobody asked for makes room for the next after this much OCR, which then goes on. */
const OCR_MS = 30_000;

/** Between two tries of what failed. It doubles with each. */
const RETRY_MS = { first: 2000, longest: 300_000 };

export interface KeeperOptions {
  log: Logger;
  /** Whether text must wait, as in a pause. What a caller asks for is done all the same. */
  isHeld: () => boolean;
  /** Told how long a round took that read any file. */
  onWork: (ms: number) => void;
}

/** Decides when the daemon's text stage runs. */
export class TextKeeper {
  /** Why the last round failed. */
  error: string | undefined;
  readonly #stage: TextStage;
  readonly #options: KeeperOptions;
  readonly #rests = new Rests();
  readonly #stopper = new AbortController();
  /** Stops the round that nobody asked for, while there is one. */
  #background: AbortController | undefined;
  #rounds = 0;
  #timer: NodeJS.Timeout | undefined;
  #changedAt: number | undefined;
  #tidiedAt = performance.now();
  #isTouched = true;
  #loggedOcrError: string | undefined;
  #retry = { at: 0, ms: RETRY_MS.first };

  constructor(stage: TextStage, options: KeeperOptions) {
    this.#stage = stage;
    this.#options = options;
  }

  get isBusy(): boolean {
    return this.#rounds > 0;
  }

  /** Notes that the index has changed. */
  touch(): void {
    this.#changedAt = performance.now();
    this.#isTouched = true;
    if (this.#stopper.signal.aborted) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.look();
    }, GATHER_MS);
  }

  /** Starts a round if one is due. Called now and then, it also finds a cache that was lost. */
  look(): void {
    if (this.isBusy || this.#stopper.signal.aborted || this.#options.isHeld()) return;
    const now = performance.now();
    const retries = now >= this.#retry.at;
    const isQuiet = this.#changedAt === undefined || now - this.#changedAt > TIDY_MS;
    const tidies = isQuiet || now - this.#tidiedAt > BUSY_TIDY_MS;
    if (this.error !== undefined && !retries) return;
    if (tidies) this.#tidiedAt = now;
    if (!this.#isTouched && !this.#stage.hasWork({ retries, tidies, recognizes: true })) return;
    const { signal } = (this.#background = new AbortController());
    this.#round({ signal, retries, tidies, rests: this.#rests, recognizes: true, ocrMs: OCR_MS })
      // It is logged, and shown by `status`.
      .catch(() => undefined)
      .finally(() => (this.#background = undefined));
  }

  async #round(options: RoundOptions): Promise<void> {
    const { log, onWork } = this.#options;
    const { tally } = this.#stage;
    const [doneBefore, started] = [tally.done + tally.ocrDone, performance.now()];
    this.#rounds++;
    this.#isTouched = false;
    try {
      await this.#stage.catchUp({ ...options, onDamage: (message) => log.warn({}, message) });
      if (this.error !== undefined) log.info({}, 'indexing text again');
      this.error = undefined;
      const { ocrError } = this.#stage;
      if (ocrError && ocrError !== this.#loggedOcrError)
        log.warn({}, `scans wait for OCR: ${ocrError}`);
      this.#loggedOcrError = ocrError;
    } catch (error) {
      this.#isTouched = true;
      if (options.signal?.aborted) throw error;
      this.error = messageOf(error);
      log.error({}, `no text is indexed for now: ${this.error}`);
      throw error;
    } finally {
      this.#rounds--;
      if (options.retries || this.error !== undefined) this.#planRetry();
      if (tally.done + tally.ocrDone > doneBefore) onWork(performance.now() - started);
      if (this.#isTouched) this.touch();
    }
  }

  #planRetry(): void {
    const isFailing = this.error !== undefined || this.#stage.hasRetries;
    const ms = isFailing ? this.#retry.ms : RETRY_MS.first;
    this.#retry = { at: performance.now() + ms, ms: Math.min(2 * ms, RETRY_MS.longest) };
  }

  /** Tries again what could not be read, as when a disk has come back. */
  retrySoon(): void {
    this.#retry.at = 0;
  }

  /** Resolves once every change so far has its text in the cache. */
  flush(options: RoundOptions = {}): Promise<void> {
    return this.#round({
      retries: true,
      tidies: true,
      recognizes: true,
      ...options,
      signal: this.#stopper.signal,
    });
  }

  /** Runs an edit's update of the index, and then gives its files a moment, unless others wait. */
  async afterEdit<Result>(update: () => Promise<Result>): Promise<Result> {
    const hasBacklog = this.isBusy || this.#options.isHeld() || this.#stage.hasWork();
    const result = await update();
    if (!hasBacklog)
      await within(EDIT_MS, this.flush({ retries: false, tidies: false, recognizes: false }));
    return result;
  }

  /** Stops the round that nobody asked for. */
  pause(): void {
    this.#background?.abort();
  }

  stop(reason: unknown): void {
    clearTimeout(this.#timer);
    this.#stopper.abort(reason);
    this.pause();
  }
}
