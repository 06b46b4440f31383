/** Gets a job done by whoever may write the index: a running daemon, or this process. */
import { setTimeout } from 'node:timers/promises';
import { indexFolderOf } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import { askDaemon } from '../daemon/client.js';
import type { Asking } from '../daemon/client.js';
import type { Request } from '../daemon/protocol.js';
import { holderOf, tryWriterLock } from '../indexer/folder.js';
import type { Indexer } from '../indexer/indexer.js';
import { codeOf } from '../model/errors.js';

export interface WriterOptions extends IndexOptions {
  /** Stops the job. Finished work is kept. */
  signal?: AbortSignal;
  /** Called once if another process is writing the index, which the job then waits for. */
  onWait?: (holder: string) => void;
}

/** A daemon holds the lock for a moment before it listens, which is not worth a message. */
const QUIET_TRIES = 3;

export async function asWriter<Result>(
  request: Request,
  options: WriterOptions & Asking & { rebuild?: boolean },
  locally: (indexer: Indexer) => Promise<Result>,
): Promise<Result> {
  const index = indexFolderOf(options);
  const config = await loadConfig(options);
  for (let tries = 0; ; tries++) {
    options.signal?.throwIfAborted();
    const answer = await askDaemon<Result>(index, request, options).catch((error: unknown) => {
      // Every request may be repeated, so a daemon that stops leaves the job to us.
      if (codeOf(error) !== 'NO_DAEMON') throw error;
    });
    if (answer) return answer.result;
    const release = await tryWriterLock(index, request.command);
    if (release) {
      try {
        const { discardIndex, Indexer } = await import('../indexer/indexer.js');
        if (options.rebuild) discardIndex(index);
        const indexer = await Indexer.open(index, config);
        return await locally(indexer).finally(() => indexer.close());
      } finally {
        release();
      }
    }
    if (tries === QUIET_TRIES) options.onWait?.(holderOf(index));
    await setTimeout(Math.min(10 * (tries + 1), 100));
  }
}

/** Brings every store up to date, each on its own. Gives the messages of those that failed. */
export async function finishStores(indexer: Indexer, signal?: AbortSignal): Promise<string[]> {
  const { storeErrorsOf } = await import('../indexer/jobs.js');
  const errors = await storeErrorsOf(
    indexer.feeds.map((feed) => feed.catchUp(indexer.scannedRoots, signal)),
  );
  indexer.tidy();
  return errors;
}
