/** Gets a job done by whoever may write the index: a running daemon, or this process. */
import { indexFolderOf } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import { askDaemon } from '../daemon/client.js';
import type { Asking } from '../daemon/client.js';
import type { Request } from '../daemon/protocol.js';
import { lockOrAsk } from '../indexer/folder.js';
import type { Indexer } from '../indexer/indexer.js';

export interface WriterOptions extends IndexOptions {
  /** Stops the job. Finished work is kept. */
  signal?: AbortSignal;
  /** Called once if another process is writing the index, which the job then waits for. */
  onWait?: (holder: string) => void;
}

export async function asWriter<Result>(
  request: Request,
  options: WriterOptions & Asking & { rebuild?: boolean },
  locally: (indexer: Indexer) => Promise<Result>,
): Promise<Result> {
  const index = indexFolderOf(options);
  const config = await loadConfig(options);
  const turn = await lockOrAsk(index, request.command, options, () =>
    askDaemon<Result>(index, request, options),
  );
  if ('answer' in turn) return turn.answer.result;
  try {
    const { discardIndex, Indexer } = await import('../indexer/indexer.js');
    if (options.rebuild) discardIndex(index);
    const indexer = await Indexer.open(index, config);
    return await locally(indexer).finally(() => indexer.close());
  } finally {
    turn.release();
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
