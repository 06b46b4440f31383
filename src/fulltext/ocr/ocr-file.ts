/** The OCR of one file. A worker reads it and draws its scans, and this thread has tesseract read those. */
import { NotAnswering } from '../../workers/disk/disk-thread.js';
import { WorkerLost } from '../../workers/pool.js';
import type { TextFile } from '../cache/reader.js';
import { wantedOf } from '../changes.js';
import type { Read, Recognized, ScannedPage, TextJob, Unread } from '../extract/job.js';
import { awaitsOcr, bestKeyOf, keyOf, startOfKey, unsharedKeyStart } from '../keys.js';
import { readInPool } from '../read-in-pool.js';
import type { Result, Write } from '../writing/messages.js';
import type { OcrSetup } from './ocr-run.js';
import type { Tesseract } from './tesseract.js';

export interface Shared extends OcrSetup {
  tesseract: Tesseract;
  /** Resolves once no other work waits. */
  giveWay: () => Promise<void>;
  /** The contents that are being read, by the start of their keys. */
  contents: Map<string, Promise<unknown>>;
}

/** Ends the work on a file that has changed or gone. */
class Outdated extends Error {}

export class OcrFile {
  readonly #shared: Shared;
  readonly #entry: TextFile;
  readonly #job: TextJob;
  readonly #start: string;
  readonly #draft: number;

  private constructor(shared: Shared, entry: TextFile, job: TextJob, key: string) {
    this.#shared = shared;
    this.#entry = entry;
    this.#job = job;
    this.#start = startOfKey(key);
    this.#draft = shared.cache.newDraft();
  }

  /** Nothing if the file has changed since it was listed. */
  static of(shared: Shared, entry: TextFile): OcrFile | undefined {
    const { parts, scope, cache } = shared;
    const wanted = wantedOf(parts.db, scope, entry.id);
    const { text } = entry;
    const key = text === undefined ? undefined : cache.read((reader) => reader?.keyOf(text));
    if (!key || wanted?.stamp !== entry.stamp || wanted.path !== entry.path) return undefined;
    const { path, mime, fingerprint, ocr } = wanted;
    return new OcrFile(shared, entry, { path, mime, fingerprint, ocr }, key);
  }

  /** A copy waits for the file that has its content, and then takes that text. */
  async run(): Promise<void> {
    const { contents } = this.#shared;
    while (contents.has(this.#start)) await contents.get(this.#start);
    const work = this.#takeOrRead().finally(() => contents.delete(this.#start));
    contents.set(this.#start, work);
    await work;
  }

  async #takeOrRead(): Promise<void> {
    const { cache, scope, parts, options, signal } = this.#shared;
    const job = this.#job;
    const known = cache.read((reader) => {
      const key = bestKeyOf(reader?.keysFrom(this.#start) ?? [], scope.config, job.ocr);
      if (key === undefined || awaitsOcr(key, job.ocr)) return undefined;
      return { key, problems: reader?.textWithKey(key)?.problems ?? [] };
    });
    if (known) return this.#end('done', { key: known.key }, known.problems);
    const trial = async (): Promise<string | undefined> => {
      const { faultInTrial } = await import('../trial.js');
      return faultInTrial({ setup: parts.workers.pool.setup, job, options, draws: true }, signal);
    };
    const fault = parts.workers.isSuspect(job.path) ? await trial() : undefined;
    if (fault !== undefined) return this.#fail('done', `drawing it for OCR ${fault}`);
    try {
      await this.#finish(await this.#read());
    } catch (error) {
      signal.throwIfAborted();
      void cache.write([{ kind: 'abandon', draft: this.#draft }]);
      if (error instanceof NotAnswering) return this.#fail('retry', 'its disk is offline');
      if (error instanceof Outdated) return;
      if (!(error instanceof WorkerLost)) throw error;
      // A crash or a lack of memory may be the doing of another thread.
      const isCertain = error.excess === 'timeout' || (await trial()) !== undefined;
      await this.#fail(isCertain ? 'done' : 'retry', `drawing it for OCR ${error.message}`);
    }
  }

  async #read(): Promise<Read | Unread> {
    const { cache, parts, options } = this.#shared;
    const stopper = new AbortController();
    const signal = AbortSignal.any([this.#shared.signal, stopper.signal]);
    let end: Read | Unread = { kind: 'unread', reason: 'its reader gave no answer' };
    try {
      await readInPool(parts.workers.pool, [this.#job], {
        options,
        form: 'stored',
        signal,
        recognize: (page) =>
          this.#recognize(page, signal).catch((error: unknown) => void stopper.abort(error)),
        receive: (events, bytes, done) => {
          const writes: Write[] = [];
          for (const event of events) {
            if ('section' in event) writes.push({ kind: 'section', draft: this.#draft, ...event });
            else end = event;
          }
          void cache.write(writes, bytes).then(done, done);
        },
      });
    } finally {
      stopper.abort();
    }
    return end;
  }

  async #recognize(page: ScannedPage, signal: AbortSignal): Promise<Recognized> {
    const { cache, parts, scope, tesseract, giveWay } = this.#shared;
    const { id, stamp, path } = this.#entry;
    await giveWay();
    const wanted = wantedOf(parts.db, scope, id);
    if (wanted?.stamp !== stamp || wanted.path !== path) throw new Outdated();
    const key = `${page.hash} ${this.#job.ocr?.languages}`;
    const text = cache.read((reader) => reader?.recognizedPage(key));
    const outcome = text === undefined ? await tesseract.read(page, signal) : { text };
    signal.throwIfAborted();
    if ('text' in outcome) {
      const write: Write = { kind: 'page', draft: this.#draft, file: id, key, words: outcome.text };
      void cache.write([write], outcome.text.length);
    }
    return outcome;
  }

  #finish(read: Read | Unread): Promise<void> {
    const { cache, scope } = this.#shared;
    const draft = this.#draft;
    if (read.kind === 'unread' || read.mayPass) {
      void cache.write([{ kind: 'abandon', draft }]);
      return this.#fail('retry', read.kind === 'unread' ? read.reason : read.problems.join('; '));
    }
    const start = read.isSteady ? this.#start : unsharedKeyStart();
    const key = keyOf(start, read, scope.config, this.#job.ocr);
    void cache.write([{ kind: 'finish', draft, key, problems: read.problems }]);
    return this.#end('done', { key }, read.problems);
  }

  /** The file keeps its ordinary text. */
  #fail(state: Result['state'], reason: string): Promise<void> {
    const problems = [...this.#entry.problems, reason];
    return this.#end(state, { problems, keepsOld: true }, problems);
  }

  async #end(state: Result['state'], text: Result['text'], problems: string[]): Promise<void> {
    const { cache, parts, tally, listeners } = this.#shared;
    const { id, path, stamp } = this.#entry;
    void cache.write([{ kind: 'result', id, path, stamp, state, text }]);
    await cache.commit();
    parts.workers.clearSuspects([path]);
    tally.ocrDone++;
    const reason = problems.find((problem) => !this.#entry.problems.includes(problem));
    if (reason === undefined) return;
    tally.failed++;
    for (const listener of listeners) listener(path, reason);
  }
}
