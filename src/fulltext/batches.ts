/** Gets a result for each file of a batch, whatever its reader does to the worker. */
import type { Workers } from '../crawl/reconciler.js';
import type { Roots } from '../crawl/roots.js';
import { MetamineError } from '../model/errors.js';
import { NotAnswering } from '../workers/disk/disk-thread.js';
import { WorkerLost } from '../workers/pool.js';
import type { Hashed, TextJob, TextRequest } from './extract/job.js';
import { readInPool } from './read-in-pool.js';
import type { Item, Results } from './results.js';

/** How often a worker may be lost with no file in hand, as to a plugin's stray timer. */
const MOST_STRAY_LOSSES = 5;

const OFFLINE = { kind: 'unread', reason: 'its disk is offline' } as const;

export interface BatchSetup {
  workers: Workers;
  roots: Roots;
  results: Results;
  options: TextRequest['options'];
  signal: AbortSignal;
  /** Whether its files have just changed, and go ahead of a backlog. */
  isAhead: boolean;
}

const jobOf = ({ path, mime, fingerprint, ocr }: Item): TextJob => ({
  path,
  mime,
  fingerprint,
  ocr,
});

/** The files are hashed first, and only those are read whose content has no text yet. */
export class Batch {
  readonly #setup: BatchSetup;
  #strayLosses = 0;
  /** The files that have cost a worker, and then passed a trial. */
  readonly #tried = new Set<Item>();

  constructor(setup: BatchSetup) {
    this.#setup = setup;
  }

  async run(items: Item[]): Promise<void> {
    const { results, workers } = this.#setup;
    const toRead: Item[] = [];
    while (items.length > 0) toRead.push(...(await this.#hash(items)));
    for (const item of toRead.filter(({ path }) => workers.isSuspect(path)))
      await this.#try(item, toRead);
    while (toRead.length > 0) {
      await results.room();
      await this.#read(toRead);
    }
  }

  /** Takes the first items out of the list, and gives those of them that must be read. */
  async #hash(items: Item[]): Promise<Item[]> {
    const { workers, results, roots, signal, isAhead } = this.#setup;
    let outcomes: Hashed[];
    try {
      const paths = items.map(({ path }) => path);
      outcomes = await workers.pool.runLast('hashFiles', items.map(jobOf), {
        paths,
        signal,
        isAhead,
      });
    } catch (error) {
      const [item] = this.#blame(error, [...items], items);
      if (item) results.fail(item, (error as WorkerLost).message, items);
      return [];
    }
    const hashed: Item[] = [];
    for (const outcome of outcomes) {
      const item = items.shift() as Item;
      if (outcome.kind === 'hashed') {
        const hasGrown = outcome.fingerprint.size !== item.fingerprint.size;
        if (!hasGrown)
          Object.assign(item, { hash: outcome.hash, fingerprint: outcome.fingerprint });
        hashed.push(item);
      } else if (outcome.kind === 'textless') results.noText(item);
      else results.putOff(item, (await roots.offlineAbove(item.path)) ? OFFLINE : outcome, []);
    }
    return results.withoutKnown(hashed);
  }

  /** Takes the items that get a result out of the list, which may gain copies of them. */
  async #read(items: Item[]): Promise<void> {
    const { workers, results, options, signal, isAhead } = this.#setup;
    const sent = [...items];
    const receiver = results.receiverFor(items);
    try {
      const receive = receiver.receive;
      await readInPool(workers.pool, sent.map(jobOf), {
        options,
        form: 'stored',
        signal,
        isAhead,
        receive,
      });
    } catch (error) {
      receiver.abandon();
      const [item] = this.#blame(error, sent, items);
      if (!item) return;
      const { excess, message } = error as WorkerLost;
      // A crash or a lack of memory may be the doing of another file, or of another thread.
      const isCertain = excess === 'timeout' || excess === 'overlong' || this.#tried.has(item);
      if (isCertain) return results.fail(item, message, items);
      items.unshift(item);
      await this.#try(item, items);
    }
  }

  /** Takes an item out of the list if it fails in a process of its own. */
  async #try(item: Item, items: Item[]): Promise<void> {
    const { workers, results, options, signal } = this.#setup;
    const { faultInTrial } = await import('./trial.js');
    const { setup } = workers.pool;
    const fault = await faultInTrial({ setup, job: jobOf(item), options }, signal);
    this.#tried.add(item);
    if (fault === undefined) return;
    items.splice(items.indexOf(item), 1);
    results.fail(item, fault, items);
    // It is no suspect any more, so this must outlast the next file that kills the process.
    await results.commit();
  }

  /** Takes those out of `items` that a failed task is no use for. Gives the one that cost the worker. */
  #blame(error: unknown, sent: readonly Item[], items: Item[]): Item[] {
    const { roots, results, signal } = this.#setup;
    signal.throwIfAborted();
    if (error instanceof NotAnswering) {
      const silent = items.filter(({ path }) => roots.disks.silentAbove(path) !== undefined);
      for (const item of silent) {
        items.splice(items.indexOf(item), 1);
        results.putOff(item, OFFLINE, items);
      }
      if (silent.length > 0) return [];
    } else if (!(error instanceof WorkerLost)) throw error;
    const lost = error instanceof WorkerLost && error.job !== undefined && sent[error.job];
    if (lost && items.includes(lost)) return items.splice(items.indexOf(lost), 1);
    if (++this.#strayLosses < MOST_STRAY_LOSSES) return [];
    throw new MetamineError('IO', `a worker thread ${error.message}`);
  }
}
