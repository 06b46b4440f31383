import { createHash } from 'node:crypto';
import { join } from 'node:path';
import PQueue from 'p-queue';
import { digestOf } from '../model/digest.js';
import { reasonOf } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import { NotAnswering } from '../workers/disk/disk-thread.js';
import { THREADS, WorkerLost } from '../workers/pool.js';
import type { Pool } from '../workers/pool.js';
import { PreviewCache } from './cache.js';
import type { Entry } from './cache.js';
import { pictureName, PREVIEWS_NAME } from './folder.js';
import { PICTURE_MIME } from './render/job.js';
import type { PreviewJob, PreviewOutcome } from './render/job.js';
import { SharedWork } from './shared-work.js';

/** The longer side of a picture, in pixels. A request gets the first that is large enough, or the last. */
export const PREVIEW_SIZES = [320, 640, 1600] as const;

/** Raise it when pictures that are cached should be made again. */
const VERSION = 1;
const DEFAULT_CACHE_BYTES = 2 ** 30;
/** A limit may have been reached only because the machine was busy. */
const RETRY_FAILURE_MS = 24 * 3_600_000;

/** One worker is left to the index, and one of Node's four threads, which sharp uses, to file access. */
const CONCURRENCY = Math.min(THREADS - 1, 3);

export interface Picture {
  bytes: Uint8Array;
  mime: string;
  /** With its quotes. */
  etag: string;
}

export interface PictureRequest {
  size: number;
  /** Of a PDF, counted from 1. */
  page?: number;
  signal?: AbortSignal;
}

export interface PreviewsOptions {
  /** Bytes that the cache may take. */
  cacheSize?: number;
  /** Is told once if no pictures can be made, and once if none can be kept. */
  onWarning?: (message: string) => void;
}

type Subject = Pick<FileRecord, 'id' | 'path' | 'size' | 'mtime' | 'indexed' | 'mime'>;

function pictureOf({ bytes }: Entry): Picture | undefined {
  if (bytes.length === 0) return undefined;
  const etag = `"${createHash('sha1').update(bytes).digest('base64url')}"`;
  return { bytes, mime: PICTURE_MIME, etag };
}

/** Pictures of indexed files: made on demand in the worker pool, and cached in the index folder. */
export class Previews {
  readonly #pool: Pool;
  readonly #cache: PreviewCache;
  readonly #onWarning: PreviewsOptions['onWarning'];
  readonly #queue = new PQueue({ concurrency: CONCURRENCY });
  readonly #makings = new SharedWork<Picture | undefined>();
  readonly #closing = new AbortController();
  readonly #warned = new Set<'library' | 'cache'>();
  /** Changes with whatever decides how a picture is made. */
  readonly #method: number;

  constructor(index: string, pool: Pool, options: PreviewsOptions = {}) {
    const folder = join(index, PREVIEWS_NAME);
    this.#pool = pool;
    this.#onWarning = options.onWarning;
    this.#method = digestOf([VERSION, pool.setup.miners.filter(({ module }) => module)]);
    this.#cache = new PreviewCache(folder, options.cacheSize ?? DEFAULT_CACHE_BYTES, (error) =>
      this.#warn('cache', `thumbnails cannot be kept in ${folder}: ${reasonOf(error)}`),
    );
  }

  #warn(topic: 'library' | 'cache', message: string): void {
    if (!this.#warned.has(topic)) this.#onWarning?.(message);
    this.#warned.add(topic);
  }

  /** Undefined if the file has no picture. Throws the signal's reason once that is aborted. */
  async get(record: Subject, request: PictureRequest): Promise<Picture | undefined> {
    const { id, path, size: fileSize, mtime, indexed, mime } = record;
    const size = PREVIEW_SIZES.find((side) => side >= request.size) ?? Math.max(...PREVIEW_SIZES);
    const page = request.page ?? 1;
    if (!Number.isSafeInteger(page) || page < 1) return undefined;
    // The id survives a rename. The stamp tells if the record has changed, or the id is another file's.
    const name = pictureName(id, size, page);
    const { limits, miners } = this.#pool.setup;
    const stamp = digestOf([this.#method, limits, miners, path, fileSize, mtime, indexed]).toString(
      36,
    );
    const job = { path, fileSize, mtime: Date.parse(mtime), mime, size, page };
    // A picture that a worker has begun is finished even if all have left: to stop it would cost the worker.
    return this.#makings.join(
      `${name}-${stamp}`,
      (isWanted) => this.#find(name, stamp, job, isWanted),
      request.signal,
    );
  }

  async #find(
    name: string,
    stamp: string,
    job: PreviewJob,
    isWanted: () => boolean,
  ): Promise<Picture | undefined> {
    const cached = await this.#cache.read(name);
    if (
      cached?.stamp === stamp &&
      (cached.digest || Date.now() - cached.written < RETRY_FAILURE_MS)
    )
      return pictureOf(cached);
    // A large file is only sampled for its digest, so its size and time must be the same too.
    const prefix = `${this.#method}-${job.fileSize}-${job.mtime}-`;
    const cachedDigest = cached?.digest?.startsWith(prefix)
      ? cached.digest.slice(prefix.length)
      : undefined;
    const outcome = await this.#queue.add(async () =>
      isWanted() ? this.#make({ ...job, cachedDigest }) : undefined,
    );
    const fresh = { stamp, written: Date.now() };
    let entry: Entry;
    if (outcome?.kind === 'made')
      entry = { ...fresh, digest: prefix + outcome.digest, bytes: Buffer.from(outcome.bytes) };
    else if (outcome?.kind === 'unchanged' && cached) entry = { ...cached, ...fresh };
    else if (outcome?.kind === 'failed') entry = { ...fresh, bytes: Buffer.alloc(0) };
    else return undefined;
    await this.#cache.write(name, entry);
    return pictureOf(entry);
  }

  async #make(job: PreviewJob): Promise<PreviewOutcome> {
    const { signal } = this.#closing;
    if (this.#warned.has('library')) return { kind: 'skipped' };
    try {
      const options = { urgency: 'live', paths: [job.path], signal } as const;
      const outcome = await this.#pool.run<PreviewOutcome>('preview', job, options);
      if (outcome.kind === 'unavailable')
        this.#warn('library', `files get icons instead of thumbnails: ${outcome.cause}`);
      return outcome;
    } catch (error) {
      if (signal.aborted || error instanceof NotAnswering) return { kind: 'skipped' };
      if (error instanceof WorkerLost)
        return { kind: error.job === undefined ? 'skipped' : 'failed' };
      throw error;
    }
  }

  /** Those who still wait get no picture. The pool stays open. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#makings.settled();
    await this.#cache.close();
  }
}
