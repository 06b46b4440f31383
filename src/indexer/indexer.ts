import { rmSync } from 'node:fs';
import type { Config } from '../config/config.js';
import { Committer } from '../crawl/committer.js';
import type { CommitListener } from '../crawl/committer.js';
import type { IndexerContext, PassOptions } from '../crawl/pass-state.js';
import { Reconciler } from '../crawl/reconciler.js';
import type { PassHandle } from '../crawl/reconciler.js';
import { Roots, rootsFileOf } from '../crawl/roots.js';
import { KeptValues } from '../db/kept.js';
import { removeEnvironment } from '../db/lmdb/environment.js';
import { trimLog } from '../db/tables/change-log.js';
import { Database, indexFileOf } from '../db/tables/database.js';
import { dropBuried } from '../db/tables/inodes.js';
import { Transaction } from '../db/tables/transaction.js';
import { isWithin } from '../fs/paths.js';
import { realPathOf } from '../fs/resolve-path.js';
import { codeOf, MetamineError } from '../model/errors.js';
import { CrashJournal } from '../workers/crash-journal.js';
import { Pool, THREADS } from '../workers/pool.js';
import { runWithRetry } from '../workers/supervise.js';
import { moveRecords } from './apply-moves.js';
import type { Move } from './apply-moves.js';
import { Feed, importStore } from './feed.js';
import { journalFileOf, scratchOf } from './folder.js';
import { setupOf } from './setup.js';

/** Throws if a miner or store of the config cannot be loaded. */
export async function checkPlugins(config: Config, pool: Pool): Promise<void> {
  const [index] = pool.setup.own;
  for (const { name, options } of config.stores)
    if (
      name === 'lmdb' &&
      typeof options.folder === 'string' &&
      realPathOf(options.folder) === index
    )
      throw new MetamineError(
        'CONFIG',
        `the lmdb store ${index} is the index itself; give it another folder`,
      );
  await Promise.all([runWithRetry(pool, 'describe', null), ...config.stores.map(importStore)]);
}

/** Deletes the index, but neither its list of roots, if that is sound, nor the index-only values. */
export function discardIndex(index: string): void {
  removeEnvironment(indexFileOf(index));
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
  readonly workshop: IndexerContext;
  readonly reconciler: Reconciler;
  readonly feeds: Feed[];
  /** Told of every commit, and of each change if it asks. */
  readonly listener: CommitListener & { afterCommit?: (count: number) => void };
  readonly #journal: CrashJournal;

  private constructor(
    index: string,
    config: Config,
    roots: Roots,
    db: Database,
    pool: Pool,
    journal: CrashJournal,
  ) {
    this.index = index;
    this.config = config;
    this.#journal = journal;
    this.listener = {
      committed: (paths) => {
        for (const path of paths) journal.clearSuspect(path);
        if (paths.length > 0) this.listener.afterCommit?.(paths.length);
      },
    };
    const isSuspect = (path: string): boolean => journal.isSuspect(path);
    this.workshop = { db, pool, roots, committer: new Committer(db, this.listener), isSuspect };
    this.reconciler = new Reconciler(this.workshop);
    if (db.host !== config.host)
      db.environment.transact(() => db.environment.setMeta('host', config.host));
    db.host = config.host;
    // Queries take the declared types from here, as loading the config would double their time.
    if (JSON.stringify(db.environment.meta('fields')) !== JSON.stringify(config.fields)) {
      db.environment.transact(() => db.environment.setMeta('fields', config.fields));
    }
    this.feeds = config.stores.map((spec) => new Feed(spec, db, roots, scratchOf(index)));
  }

  static async open(index: string, config: Config): Promise<Indexer> {
    const roots = new Roots(index);
    rmSync(scratchOf(index), { recursive: true, force: true });
    const journal = new CrashJournal(journalFileOf(index), THREADS);
    // The workers start while the database opens.
    const pool = new Pool(setupOf(config, index), { journal: journal.fd });
    const [checked, opened] = await Promise.allSettled([
      checkPlugins(config, pool),
      Database.open(index, { create: true }),
    ]);
    try {
      if (checked.status === 'rejected') throw checked.reason;
      if (opened.status === 'rejected') throw opened.reason;
      return new Indexer(index, config, roots, opened.value, pool, journal);
    } catch (error) {
      await pool.close();
      journal.close();
      if (opened.status === 'fulfilled') await opened.value.close();
      throw error;
    }
  }

  /** The paths whose index-only values changed. Their records are marked to be merged again. */
  async #takeStale(): Promise<string[]> {
    const { db, committer } = this.workshop;
    if (!committer.kept) {
      const kept = await KeptValues.openIfAny(this.index);
      if (committer.kept) await kept?.close();
      else committer.kept = kept;
    }
    let stale: string[] = [];
    committer.kept?.takeStale((paths) => {
      committer.flush();
      Transaction.run(db, (transaction) => paths.forEach((path) => transaction.invalidate(path)));
      stale = paths;
    });
    return stale;
  }

  /** Starts to make the index equal the disk at these paths. */
  async reconcile(
    paths: readonly string[],
    options: PassOptions & { moves?: Move[] } = {},
  ): Promise<PassHandle> {
    const stale = await this.#takeStale();
    if (options.moves) moveRecords(this.workshop, options.moves);
    return this.reconciler.start(stale.length > 0 ? [...paths, ...stale] : paths, options);
  }

  /** When each root was last seen whole, in epoch milliseconds. */
  get scanned(): Record<string, number> {
    return this.workshop.db.environment.meta<Record<string, number>>('scanned') ?? {};
  }

  /** The roots of which the index has seen every file. */
  get scannedRoots(): string[] {
    return Object.keys(this.scanned).filter((root) => this.workshop.roots.has(root));
  }

  /** Notes that a pass over `paths` has ended well. */
  async noteScanned(paths: readonly string[]): Promise<void> {
    const { db, roots } = this.workshop;
    const times = roots.all.map(({ path: root }) => {
      const isSeen = !roots.offlineAbove(root) && paths.some((path) => isWithin(root, path));
      return [root, isSeen ? Date.now() : this.scanned[root]];
    });
    db.environment.transact(() => db.environment.setMeta('scanned', Object.fromEntries(times)));
    await roots.save();
  }

  /** Replaces the workers of an idle indexer with fresh ones, which gives back their memory. */
  async renewWorkers(): Promise<void> {
    const old = this.workshop.pool;
    this.workshop.pool = new Pool(old.setup, { journal: this.#journal.fd });
    await old.close();
  }

  /** Drops what the index no longer needs. */
  tidy(): void {
    const { db } = this.workshop;
    db.environment.root.readerCheck();
    dropBuried(db);
    trimLog(
      db,
      this.feeds.map(({ key }) => key),
    );
  }

  async close(): Promise<void> {
    const { db, pool, committer } = this.workshop;
    await this.reconciler.stop(new MetamineError('INTERRUPTED', 'the indexer was stopped'));
    await Promise.allSettled([pool.close(), ...this.feeds.map((feed) => feed.close())]);
    this.#journal.close();
    await committer.kept?.close();
    await db.close();
  }
}
