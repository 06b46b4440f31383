/** One reconcile: walks its targets, compares disk with index, and queues the difference. */
import type { IndexReader } from '../db/reader.js';
import type { IndexWriter } from '../db/writer.js';
import { childOf, isWithin } from '../fs/paths.js';
import type { Slice } from '../survey/slices.js';
import type { Listing, Survey, SurveyRequest } from '../survey/survey.js';
import { newCacheEpoch } from '../workers/cache-epoch.js';
import { ifSilent } from '../workers/disk/disks.js';
import { THREADS } from '../workers/pool.js';
import type { Pool } from '../workers/pool.js';
import { mineJobs, runWithRetry } from '../workers/supervise.js';
import { Comparison, recordedContexts } from './compare.js';
import { IdAssigner } from './id-assigner.js';
import { indexedBySlice } from './indexed-slices.js';
import type { Indexed } from './indexed-slices.js';
import { MiningQueue } from './mining-queue.js';
import type { PassOptions, PassState } from './pass-state.js';
import { Removals } from './removals.js';
import type { Roots } from './roots.js';
import { targetsOf } from './targets.js';
import type { Target } from './targets.js';

interface Visit extends Target {
  /** The part of the pass that this folder and all below it stand for. */
  share: number;
  slice?: Slice;
  /** What the index has of the slice. */
  indexed?: Indexed;
  recorded?: SurveyRequest['recorded'];
}

const MOST_FOLDERS = 48;
const NOTHING_RECORDED = new Map<string, number>();

/** How often a pass goes back to what it has left out of date. Only a racing writer needs more than one. */
const MOST_FURTHER_ROUNDS = 3;

export interface PassSetup extends Pick<PassOptions, 'urgency' | 'beforeListing'> {
  db: IndexWriter;
  roots: Roots;
  pool: Pool;
  /** Whether a file was being mined when an earlier process died. */
  isSuspect: (path: string) => boolean;
  /** Takes a target over from earlier passes. */
  claim: (target: Target) => void;
}

export class Pass {
  readonly #cacheEpoch = newCacheEpoch();
  readonly #state: PassState;
  readonly #db: IndexReader;
  readonly #roots: Roots;
  readonly #pool: Pool;
  readonly #urgency: PassSetup['urgency'];
  readonly #beforeListing: PassSetup['beforeListing'];
  readonly #claim: PassSetup['claim'];
  readonly #miningQueue: MiningQueue;
  readonly #idAssigner: IdAssigner;
  readonly #removals: Removals;
  readonly #comparison: Comparison;
  /** Last in, first out: the walk goes deep first, so few folders wait. */
  readonly #visits: Visit[] = [];

  constructor(state: PassState, targets: readonly Target[], setup: PassSetup) {
    const { db, roots, pool, urgency, isSuspect } = setup;
    this.#state = state;
    this.#db = db;
    this.#roots = roots;
    this.#pool = pool;
    this.#urgency = urgency;
    this.#beforeListing = setup.beforeListing;
    this.#claim = setup.claim;
    this.#removals = new Removals(state, db.tree, roots);
    this.#miningQueue = new MiningQueue(state, roots, this.#removals, (jobs, supervision) =>
      mineJobs(pool, jobs, { ...supervision, urgency, isSuspect }),
    );
    this.#idAssigner = new IdAssigner(db, this.#miningQueue, roots.disks);
    this.#comparison = new Comparison(state, db, this.#idAssigner, this.#removals);
    this.#aimAt(targets, 1);
  }

  #aimAt(targets: readonly Target[], share: number): void {
    for (const target of targets.toReversed()) {
      this.#visits.push({ ...target, share: share / targets.length });
      this.#claim(target);
    }
  }

  /** What was finished is committed even if the pass fails. */
  async complete(): Promise<void> {
    const round = async (): Promise<void> => {
      await this.#walk();
      await this.#miningQueue.drain();
      await this.#idAssigner.addReplacements();
      await this.#miningQueue.drain();
      await this.#removals.apply();
    };
    try {
      // Mounts that hang are waited for together, not one after another as the walk meets them.
      await this.#roots.disks.check(this.#visits.flatMap((visit) => this.#mountsOf(visit)));
      for (let rounds = 0; rounds <= MOST_FURTHER_ROUNDS && this.#visits.length > 0; rounds++) {
        await round();
        const stale = await this.#comparison.takeStalePaths(this.#roots.disks);
        this.#aimAt(targetsOf(stale, this.#roots), 0);
      }
    } catch (error) {
      this.#state.fail(error);
    }
    await this.#miningQueue.idle();
    this.#state.flush();
    this.#state.signal.throwIfAborted();
  }

  #mountsOf({ root, folder, names }: Target): string[] {
    const known = names ? [] : Object.keys(this.#roots.holding(root)?.mounts ?? {});
    return [folder, ...known.filter((mount) => isWithin(mount, folder))];
  }

  /** Leaves out the visits to disks that do not answer, so that no worker gets stuck in one. */
  async #answering(visits: Visit[]): Promise<Visit[]> {
    await this.#roots.disks.check(visits.map(({ folder }) => folder));
    return visits.filter(({ folder, share }) => {
      const silent = this.#roots.silentAbove(folder);
      if (silent === undefined) return true;
      this.#state.offline.add(silent);
      this.#state.fraction += share;
      return false;
    });
  }

  async #walk(): Promise<void> {
    const busy = new Set<Promise<void>>();
    while (busy.size > 0 || (this.#visits.length > 0 && !this.#state.signal.aborted)) {
      while (this.#visits.length > 0 && busy.size <= THREADS && !this.#state.signal.aborted) {
        const count = Math.min(MOST_FOLDERS, Math.ceil(this.#visits.length / THREADS));
        const batch: Promise<void> = this.#survey(this.#visits.splice(-count).reverse())
          .catch((error: unknown) => this.#state.fail(error))
          .finally(() => busy.delete(batch));
        busy.add(batch);
      }
      await Promise.race(busy);
    }
  }

  async #survey(wanted: Visit[]): Promise<void> {
    const { superseded, signal } = this.#state;
    await this.#state.proceed();
    const visits = await this.#answering(
      wanted.filter(({ folder }) => !superseded.hasTree(folder)),
    );
    if (visits.length === 0) return;
    const beforeListing = this.#beforeListing;
    if (beforeListing) await Promise.all(visits.map(async ({ folder }) => beforeListing(folder)));
    const { mounts } = this.#roots.disks;
    const requests = visits.map(({ root, folder, names, slice, ...visit }): SurveyRequest => {
      const node = this.#db.tree.folder(folder);
      const digest = (names ?? slice) ? undefined : node?.digest;
      const recorded = node ? visit.recorded : NOTHING_RECORDED;
      const mountPoints = mounts.mayHangIn(folder);
      const cacheEpoch = this.#cacheEpoch;
      return { cacheEpoch, root, folder, names, slice, digest, mountPoints, recorded };
    });
    const surveys = await runWithRetry<Survey[]>(this.#pool, 'survey', requests, {
      urgency: this.#urgency,
      isQuick: true,
      paths: visits.map(({ folder }) => folder),
      signal,
    }).catch(ifSilent([]));
    this.#visits.push(...visits.splice(surveys.length).reverse());
    for (const [at, visit] of visits.entries()) await this.#accept(visit, surveys[at] as Survey);
    await this.#idAssigner.decide();
    await this.#miningQueue.submit();
    if (this.#removals.isFull) await this.#removals.apply();
  }

  async #accept(visit: Visit, survey: Survey): Promise<void> {
    const state = this.#state;
    const [db, roots] = [this.#db, this.#roots];
    const { folder } = visit;
    const root = roots.holding(folder);
    if (!root) return;
    if (survey.kind === 'undecided') {
      const recorded = recordedContexts(db.tree, folder, survey.names);
      return void this.#visits.push({ ...visit, recorded });
    }
    const mayBeOffline = survey.kind !== 'listed' || folder === root.path || folder in root.mounts;
    const absence = mayBeOffline ? await roots.absenceAbove(folder) : undefined;
    const offline = absence?.path;
    // What lies in a bare mount point is not the drive's, even if the index has nothing of that.
    const isBare = absence?.cause === 'unmounted' || absence?.cause === 'silent';
    if (offline !== undefined && (isBare || db.tree.countFiles(offline) > 0))
      state.offline.add(offline);
    else if (survey.kind === 'listed') {
      // A new mount point is saved before its records are, as the pass may never reach its end.
      if (!offline && roots.observe(root, folder, survey.identity, survey.isMount))
        await roots.save();
      return this.#acceptListing(visit, survey);
    } else if (survey.kind === 'absent') this.#removals.addTree(folder);
    else state.unreadable.set(folder, survey.reason);
    state.fraction += visit.share;
  }

  async #acceptListing(visit: Visit, listing: Listing): Promise<void> {
    const state = this.#state;
    const [db, roots] = [this.#db, this.#roots];
    const { root, folder } = visit;
    const node = db.tree.folder(folder);
    // Another pass wrote to the folder while the worker was comparing digests.
    if (!listing.files && node?.digest !== listing.digest) return void this.#visits.push(visit);
    const hinted = listing.whole ? undefined : visit.names?.concat(listing.alsoSeen ?? []);
    if (listing.alsoSeen?.length) this.#claim({ root, folder, names: listing.alsoSeen });
    if (listing.whole && visit.names) {
      this.#claim({ root, folder });
      const inner = roots.all.filter(({ path }) => path !== folder && isWithin(path, folder));
      this.#visits.push(...inner.map(({ path }) => ({ root: path, folder: path, share: 0 })));
    }
    for (const [name, reason] of listing.faults)
      state.unreadable.set(childOf(folder, name), reason);

    let known = visit.indexed;
    if (listing.slices) {
      const { each, gone } = indexedBySlice(db.tree, node?.id, listing.slices);
      const share = visit.share / each.length;
      const parts = listing.slices.map((slice, at) => ({
        root,
        folder,
        share,
        slice,
        indexed: each[at],
      }));
      for (const part of parts.reverse()) this.#visits.push(part);
      [known, visit.share] = [gone, 0];
    }

    // A root within a root is a target of its own.
    const inside = (names: string[]): string[] =>
      names.map((name) => childOf(folder, name)).filter((path) => !roots.has(path));
    const present = new Set([...listing.subfolders, ...listing.faults.map(([name]) => name)]);
    const indexed =
      known?.folders ??
      hinted?.filter((name) => db.tree.folder(childOf(folder, name))) ??
      (node ? db.tree.subfolderNames(node.id) : []);
    for (const gone of inside(indexed.filter((name) => !present.has(name))))
      this.#removals.addTree(gone);

    const subfolders = inside(listing.subfolders);
    const share = visit.share / (subfolders.length + (listing.count > 0 ? 1 : 0) || 1);
    for (const path of subfolders.reverse()) this.#visits.push({ root, folder: path, share });
    if (listing.count === 0 && subfolders.length === 0) state.fraction += share;
    if (listing.files)
      return this.#comparison.compare(
        folder,
        listing,
        listing.files,
        { hinted, indexed: known?.files },
        share,
      );
    state.tally.seen += listing.count;
    state.tally.unchanged += listing.count;
    if (listing.count > 0) state.fraction += share;
  }
}
