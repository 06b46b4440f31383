import type { Config, IndexOptions } from '../config/config.js';
import { Roots } from '../crawl/roots.js';
import { minerCacheOf, storedRecordOf, toRecord } from '../db/entry.js';
import { KeptValues } from '../db/kept.js';
import { MountTable } from '../fs/mount-table.js';
import { isWithin } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import type { CompanionRef, MinerInfo, Outcome } from '../mine/job.js';
import type { MinedFields, SingleMining } from '../mine/single-miner.js';
import { sourceFieldsOf } from '../mine/source-fields.js';
import { MetamineError } from '../model/errors.js';
import { rank } from '../model/merge.js';
import type { SourceFields } from '../model/merge.js';
import type { FileRecord } from '../model/record.js';
import type { Inspection } from '../survey/inspect.js';
import { newCacheEpoch } from '../workers/cache-epoch.js';
import type { Pool } from '../workers/pool.js';
import { mineJobs, runWithRetry } from '../workers/supervise.js';
import { unlessNoIndex } from './open-index.js';

const byLength = (a: string, b: string): number => a.length - b.length;

export interface ShowOptions extends IndexOptions {
  /** The highest folder whose attribute files count. By default the root that holds the file, else `/`. */
  top?: string;
}

/** A file as the miners see it now. */
export interface Inspected {
  /** Its `id` is 0. */
  record: FileRecord;
  /** What each source offers, highest priority first. */
  offers: SourceFields[];
  /** Every source that is on, whether or not it offers anything. */
  sources: MinerInfo[];
  /** Its sidecars and attribute files, the inherited ones last. */
  companions: CompanionRef[];
  /** The root that holds the file. */
  root?: string;
  /** Why a scan of that root gives the file no record. */
  leftOut?: string;
}

/** A caller waits for each of these tasks, so one slow file must not hold up the next. */
const ASKED = { urgency: 'asked' } as const;

/** Mines files on request, under the limits of a scan. It serves one call, as it remembers the roots. */
export class Inspector {
  readonly #pool: Pool;
  readonly #host: string;
  readonly #index: string;
  readonly #top: string | undefined;
  readonly #roots: string[] = [];
  /** The config's roots, each with its real path once that was needed. */
  readonly #configured: Map<string, string | undefined>;
  #mounts: MountTable | undefined;
  #sources: Promise<MinerInfo[]> | undefined;
  #cacheEpoch = newCacheEpoch();

  constructor(pool: Pool, config: Pick<Config, 'host' | 'roots'>, index: string, top?: string) {
    this.#pool = pool;
    this.#host = config.host;
    this.#index = index;
    this.#top = top === undefined ? undefined : realPathOf(expandPath(top));
    this.#configured = new Map(config.roots.map((root) => [root, undefined]));
    try {
      this.#roots.unshift(
        ...new Roots(this.#index).all
          .map(({ path }) => path)
          .sort(byLength)
          .reverse(),
      );
    } catch (error) {
      unlessNoIndex(error);
    }
  }

  /** Folder listings are remembered between files; call this after changing a folder. */
  refresh(): void {
    this.#cacheEpoch = newCacheEpoch();
  }

  /** The root of a path. To resolve one on another mount could wait for ever, and would not help. */
  #rootOf(path: string, holds: (root: string) => boolean): string | undefined {
    const indexed = this.#roots.find(holds);
    if (indexed !== undefined || this.#configured.size === 0) return indexed;
    const mounts = (this.#mounts ??= new MountTable());
    for (const [root, real] of this.#configured) {
      const { mayHang, disk } = mounts.answeringFor(root);
      if (real === undefined && (!mayHang || disk === mounts.answeringFor(path).disk))
        this.#configured.set(root, realPathOf(root));
    }
    return [...this.#configured]
      .map(([root, real = root]) => real)
      .sort(byLength)
      .find(holds);
  }

  /** The highest folder whose attribute files count for what lies in `folder`. */
  topOf(folder: string): string {
    return this.#top ?? this.#rootOf(folder, (root) => isWithin(folder, root)) ?? '/';
  }

  /** A symbolic link stands for its target. */
  async inspect(file: string): Promise<Inspected> {
    const path = realPathOf(expandPath(file));
    const root = this.#rootOf(path, (folder) => isWithin(path, folder) && path !== folder);
    const top = this.#top ?? root ?? '/';
    if (!isWithin(path, top))
      throw new MetamineError('USAGE', `the top ${top} does not contain ${path}`);
    const sources = await (this.#sources ??= runWithRetry(this.#pool, 'describe', null, ASKED));
    const { job, leftOut } = await runWithRetry<Inspection>(
      this.#pool,
      'inspect',
      {
        cacheEpoch: this.#cacheEpoch,
        top,
        path,
      },
      ASKED,
    );
    const kept = await KeptValues.openIfAny(this.#index, { readOnly: true });
    kept?.refresh();
    job.kept = kept?.at(path)?.fields;
    await kept?.close();
    const outcomes: Outcome[] = [];
    await mineJobs(this.#pool, [job], {
      ...ASKED,
      deliver: (_, outcome) => outcomes.push(outcome),
    });
    const entry = outcomes[0]?.entry;
    if (entry === undefined) throw new MetamineError('NOT_FOUND', `${path}: no such file`);
    const offers = rank(sourceFieldsOf(minerCacheOf(entry).miners, sources));
    const record = toRecord(storedRecordOf(entry), 0, this.#host);
    return { record, offers, sources, companions: job.companions, root, leftOut };
  }

  /** What one miner reads in a file of this type. Undefined if that miner is off. */
  readonly mineWith = (request: SingleMining): Promise<MinedFields | undefined> =>
    runWithRetry(this.#pool, 'mineWith', request, ASKED);
}
