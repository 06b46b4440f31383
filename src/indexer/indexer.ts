import { rmSync } from 'node:fs';
import type { Config } from '../config/config.js';
import { builtInStore } from '../config/registry/built-ins.js';
import { Committer } from '../crawl/committer.js';
import type { CommitListener } from '../crawl/committer.js';
import type { PassOptions } from '../crawl/pass-state.js';
import { Reconciler } from '../crawl/reconciler.js';
import type { PassHandle } from '../crawl/reconciler.js';
import { Roots, rootsFileOf } from '../crawl/roots.js';
import { IndexWriter } from '../db/writer.js';
import { isWithin } from '../fs/paths.js';
import { TEXT_CURSOR } from '../fulltext/cache/cursor.js';
import { TextStage } from '../fulltext/stage.js';
import { codeOf, MetamineError } from '../model/errors.js';
import { removeUnindexedPictures } from '../preview/folder.js';
import { Disks } from '../workers/disk/disks.js';
import type { DisksOptions } from '../workers/disk/disks.js';
import type { Pool } from '../workers/pool.js';
import { runWithRetry } from '../workers/supervise.js';
import { Feed, importStore } from './feed.js';
import { journalFileOf, scratchOf } from './folder.js';
import { mergeRoots, registerRoots } from './register-roots.js';
import { setupThrough } from './setup.js';
import { IndexWorkers } from './workers.js';

/** Throws if a miner or store of the config cannot be loaded. */
export async function checkPlugins(config: Config, pool: Pool, disks: Disks): Promise<void> {
  const [index] = pool.setup.own;
  for (const { options, ...spec } of config.stores)
    if (
      builtInStore(spec)?.isIndex &&
      typeof options.folder === 'string' &&
      (await disks.realPathOf(options.folder)) === index
    )
      throw new MetamineError(
        'CONFIG',
        `the ${spec.name} store ${index} is the index itself; give it another folder`,
      );
  await Promise.all([runWithRetry(pool, 'describe', null), ...config.stores.map(importStore)]);
}

/** For a rebuild, which keeps the list of roots if that is sound. */
function discardDamagedRoots(index: string): void {
  try {
    new Roots(index);
  } catch (error) {
    if (codeOf(error) !== 'INDEX_DAMAGED') throw error;
    rmSync(rootsFileOf(index));
  }
}

/** An index that is open for writing, with its workers and stores. The caller holds the writer's lock. */
export class Indexer {
  readonly index: string;
  readonly config: Config;
  readonly db: IndexWriter;
  readonly roots: Roots;
  readonly reconciler: Reconciler;
  readonly feeds: Feed[];
  readonly text: TextStage;
  /** Told of every commit, and of each change if it asks. */
  readonly listener: CommitListener & { afterCommit?: (count: number) => void };
  readonly #workers: IndexWorkers;
  readonly #committer: Committer;

  private constructor(
    index: string,
    config: Config,
    roots: Roots,
    db: IndexWriter,
    workers: IndexWorkers,
  ) {
    this.index = index;
    this.config = config;
    this.db = db;
    this.roots = roots;
    this.#workers = workers;
    this.listener = {
      committed: (paths) => {
        workers.clearSuspects(paths);
        if (paths.length > 0) this.listener.afterCommit?.(paths.length);
      },
    };
    this.#committer = new Committer(db, this.listener);
    this.reconciler = new Reconciler(db, roots, this.#committer, workers);
    db.setHost(config.host);
    db.setFieldTypes(config.fields);
    const hasText = config.text !== false;
    this.feeds = config.stores.map((spec) => new Feed(spec, db, roots, { index, hasText }));
    this.text = new TextStage({ index, scratch: scratchOf(index), db, roots, workers }, config);
  }

  /**
   * `idle` are the workers of an earlier indexer with this config. They are taken over, or closed.
   * With `rebuild`, `db` is an empty draft, and the index stays as it is until `db.replaceIndex`.
   */
  static async open(
    index: string,
    config: Config,
    { idle, rebuild, ...options }: DisksOptions & { idle?: IndexWorkers; rebuild?: boolean } = {},
  ): Promise<Indexer> {
    let disks = idle?.disks ?? new Disks(options);
    let roots: Roots;
    let workers: IndexWorkers;
    try {
      if (idle && !idle.resume()) {
        await idle.close();
        [idle, disks] = [undefined, new Disks(options)];
      }
      if (rebuild) discardDamagedRoots(index);
      roots = new Roots(index, disks);
      rmSync(scratchOf(index), { recursive: true, force: true });
      // The workers start while the database opens.
      workers =
        idle ??
        new IndexWorkers(await setupThrough(disks, config, index), journalFileOf(index), disks);
    } catch (error) {
      await (idle ?? disks).close();
      throw error;
    }
    const [checked, opened] = await Promise.allSettled([
      checkPlugins(config, workers.pool, disks),
      rebuild
        ? Promise.resolve(index).then((folder) => IndexWriter.draft(folder))
        : IndexWriter.open(index),
    ]);
    try {
      if (checked.status === 'rejected') throw checked.reason;
      if (opened.status === 'rejected') throw opened.reason;
      return new Indexer(index, config, roots, opened.value, workers);
    } catch (error) {
      await workers.close();
      if (opened.status === 'fulfilled') await opened.value.close();
      throw error;
    }
  }

  /** Commits what the passes have found so far. */
  flush(): void {
    this.#committer.flush();
  }

  /** Starts to make the index equal the disk at these paths, and where kept values have changed. */
  async reconcile(paths: readonly string[], options: PassOptions = {}): Promise<PassHandle> {
    const stale = await this.db.takeUpKeptChanges(() => this.flush());
    return this.reconciler.start(stale.length > 0 ? [...paths, ...stale] : paths, options);
  }

  /** Makes roots of folders that a user named, and gives their real paths. See `registerRoots`. */
  registerRoots(folders: readonly string[], mayBeMissing: boolean): Promise<string[]> {
    return registerRoots(this.roots, this.#workers.pool, folders, mayBeMissing);
  }

  /** Drops each root that an outer one covers. */
  mergeRoots(): Promise<void> {
    return mergeRoots(this.roots, this.#workers.pool);
  }

  /** The roots of which the index has seen every file. */
  get scannedRoots(): string[] {
    return Object.keys(this.db.scanned).filter((root) => this.roots.has(root));
  }

  /** Notes that a pass over `paths` has ended well. */
  async noteScanned(paths: readonly string[]): Promise<void> {
    const { db, roots } = this;
    const wanted = roots.all.filter((root) => paths.some((path) => isWithin(root.path, path)));
    const offline = await Promise.all(wanted.map(({ path }) => roots.offlineAbove(path)));
    const seen = wanted.filter((_, at) => offline[at] === undefined);
    const times = roots.all.map(
      (root) => [root.path, seen.includes(root) ? Date.now() : db.scanned[root.path]] as const,
    );
    db.setScanned(Object.fromEntries(times));
    await roots.save();
  }

  /** Replaces the workers of an idle indexer with fresh ones, which gives back their memory. */
  renewWorkers(): Promise<void> {
    return this.#workers.renew();
  }

  /** Drops what the index no longer needs. */
  tidy(): void {
    this.db.tidy([TEXT_CURSOR, ...this.feeds.map(({ key }) => key)]);
  }

  removeOldThumbnails(): Promise<void> {
    return removeUnindexedPictures(this.index, this.db);
  }

  /** For an indexer whose jobs are done. Gives its workers, for the next one. */
  async closeExceptWorkers(): Promise<IndexWorkers> {
    await this.reconciler.stop(new MetamineError('INTERRUPTED', 'the indexer was stopped'));
    await Promise.allSettled(this.feeds.map((feed) => feed.close()));
    await this.db.close();
    return this.#workers;
  }

  async close(): Promise<void> {
    await this.reconciler.stop(new MetamineError('INTERRUPTED', 'the indexer was stopped'));
    await Promise.allSettled([this.#workers.close(), ...this.feeds.map((feed) => feed.close())]);
    await this.db.close();
  }
}
