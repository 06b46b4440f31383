/** Gets a job done by whoever may write the index: a running daemon, or this process. */
import type { Config, IndexOptions } from '../config/config.js';
import { askDaemon } from '../daemon/client.js';
import type { Asking } from '../daemon/client.js';
import type { Request } from '../daemon/protocol.js';
import { hasIndex } from '../db/reader.js';
import { moveKeptValues } from '../indexer/apply-moves.js';
import type { Move } from '../indexer/apply-moves.js';
import { lockOrAsk } from '../indexer/folder.js';
import type { Indexer } from '../indexer/indexer.js';
import type { IndexWorkers } from '../indexer/workers.js';
import { messageOf } from '../model/errors.js';

export interface WriterOptions extends IndexOptions {
  /** Stops the job. Finished work is kept. */
  signal?: AbortSignal;
  /** Called once if another process is writing the index, which the job then waits for. */
  onWait?: (holder: string) => void;
}

/** Workers that have had no job for this long give their memory back. */
const IDLE_MS = 60_000;

/** The job is done, so a failure here must not look like its own. */
async function leaveReadersBehind(index: string): Promise<void> {
  const { IndexWriter } = await import('../db/writer.js');
  await IndexWriter.compact(index).catch((error: unknown) => {
    const message = `a paused reader makes the index grow: ${messageOf(error)}`;
    process.emitWarning(message, 'MetamineWarning');
  });
}

/** It takes the writer's lock for each job, and between jobs keeps only its workers. */
export class Writer {
  readonly index: string;
  readonly #config: Config;
  #idle: { workers: IndexWorkers; timer: NodeJS.Timeout } | undefined;
  #isClosed = false;

  constructor(index: string, config: Config) {
    this.index = index;
    this.#config = config;
  }

  /** Hands `request` to the daemon, or else runs `locally`. */
  async run<Result>(
    request: Request,
    options: WriterOptions & Asking & { rebuild?: boolean },
    locally: (indexer: Indexer) => Promise<Result>,
  ): Promise<Result> {
    const { index } = this;
    const turn = await lockOrAsk(index, request.command, options, () =>
      askDaemon<Result>(index, request, options),
    );
    if ('answer' in turn) return turn.answer.result;
    try {
      const { Indexer } = await import('../indexer/indexer.js');
      const { rebuild } = options;
      const indexer = await Indexer.open(index, this.#config, {
        idle: this.#takeWorkers(),
        rebuild,
      });
      const result = await locally(indexer).catch(async (error: unknown) => {
        await indexer.close();
        throw error;
      });
      const { isHeldBack } = indexer.db;
      await this.#keepWorkers(await indexer.closeExceptWorkers());
      if (isHeldBack) await leaveReadersBehind(index);
      return result;
    } finally {
      turn.release();
    }
  }

  /**
   * Makes the index current for files or folders that were just changed, made, moved or removed, and
   * for every change to kept values. The paths are absolute, with links resolved. Those outside the
   * roots are passed over, and no index is made where there is none. Stores follow at their next turn,
   * and so does text, unless these files are all that it lacks.
   */
  async update(
    changed: readonly string[],
    { moves, signal, onWait }: WriterOptions & { moves?: Move[] } = {},
  ): Promise<void> {
    await moveKeptValues(this.index, moves ?? []);
    if (!hasIndex(this.index)) return;
    const paths = [...changed, ...(moves ?? []).flatMap(({ from, to }) => [from, to])];
    await this.run({ command: 'update', paths, moves }, { signal, onWait }, async (indexer) => {
      const { updatePaths } = await import('../indexer/update-paths.js');
      const isTextCurrent = await indexer.text.isCurrent();
      const hadScansWaiting = indexer.text.hasWork({ recognizes: true });
      await updatePaths(indexer, paths, { signal, moves });
      // The edit is made. What is left of its text shows in `status`, and falls to the next scan.
      if (!isTextCurrent) return;
      await indexer.text.catchUp({ signal }).catch(() => undefined);
      if (!hadScansWaiting) await indexer.text.recognizeBriefly(signal);
    });
  }

  #takeWorkers(): IndexWorkers | undefined {
    const idle = this.#idle;
    this.#idle = undefined;
    clearTimeout(idle?.timer);
    return idle?.workers;
  }

  async #keepWorkers(workers: IndexWorkers): Promise<void> {
    if (this.#isClosed) return workers.close();
    const timer = setTimeout(() => void this.#takeWorkers()?.close(), IDLE_MS).unref();
    this.#idle = { workers, timer };
  }

  /** Later jobs still work, each with workers of its own. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#takeWorkers()?.close();
  }
}

/** Brings the stores' text up to date, after `finishStores`. Gives the messages of those that failed. */
export async function sendText(indexer: Indexer, signal?: AbortSignal): Promise<string[]> {
  const { storeErrorsOf } = await import('../indexer/jobs.js');
  return storeErrorsOf(indexer.feeds.map((feed) => feed.sendText(signal)));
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
