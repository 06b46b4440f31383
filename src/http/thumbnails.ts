import type { Config } from '../config/config.js';
import type { Logger } from '../daemon/logger.js';
import { setupThrough } from '../indexer/setup.js';
import { messageOf } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import { Previews } from '../preview/previews.js';
import type { Picture, PictureRequest } from '../preview/previews.js';
import { Disks } from '../workers/disk/disks.js';
import { Pool } from '../workers/pool.js';
import { Lazy } from '../workspace/lazy.js';
import { interrupted } from './faults.js';

interface Workers {
  previews: Previews;
  close(): Promise<void>;
}

/** Workers that nobody has asked for this long give their memory back. */
const IDLE_MS = 300_000;

/** The previews, with workers of their own, since the daemon's may be in another process. */
export class Thumbnails {
  readonly #start: () => Promise<Workers>;
  readonly #log: Logger;
  #workers: Lazy<Workers>;
  #asking = 0;
  #idle: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(index: string, config: Config, log: Logger) {
    this.#log = log;
    this.#start = async () => {
      const disks = new Disks({ isLongLived: true });
      const pool = new Pool(await setupThrough(disks, config, index), { disks });
      const previews = new Previews(index, pool, {
        cacheSize: config.serve?.thumbnailCache,
        onWarning: (message) => log.warn({}, message),
      });
      const close = async (): Promise<void> =>
        void (await Promise.all([previews.close(), pool.close(), disks.close()]));
      return { previews, close };
    };
    this.#workers = new Lazy(this.#start);
  }

  async get(record: FileRecord, request: PictureRequest): Promise<Picture | undefined> {
    if (this.#isClosed) throw interrupted('the server is stopping');
    clearTimeout(this.#idle);
    this.#asking++;
    try {
      return await (await this.#workers.get()).previews.get(record, request);
    } finally {
      const failed = (error: unknown): void => this.#log.warn({}, messageOf(error));
      if (--this.#asking === 0)
        this.#idle = setTimeout(() => void this.#endWorkers().catch(failed), IDLE_MS).unref();
    }
  }

  /** A later request starts the workers again. */
  async #endWorkers(): Promise<void> {
    const workers = this.#workers;
    this.#workers = new Lazy(this.#start);
    await (await workers.ifOpened())?.close();
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#endWorkers();
  }
}
