/** Compares the listing of a folder with the index, and queues the difference. */
import { setImmediate } from 'node:timers/promises';
import { relativesOf } from '../db/tables/inodes.js';
import type { Relative } from '../db/tables/inodes.js';
import type { FileNode, Tree } from '../db/tables/tree.js';
import { isSameFile, isUnchanged } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { baseNameOf, childOf, nameOf } from '../fs/paths.js';
import type { Job } from '../mine/job.js';
import { digestOf } from '../model/digest.js';
import { unpackFiles } from '../survey/file-list.js';
import type { PackedFiles } from '../survey/file-list.js';
import type { Listing } from '../survey/survey.js';
import { hasLeft, keptFor, movedRecordOf } from './identity.js';
import type { Candidate, MiningQueue } from './mining-queue.js';
import { FolderWork } from './pass-state.js';
import type { PassState } from './pass-state.js';
import type { Removals } from './removals.js';

/** The names that the index has in a folder: all, or those in the families of `hinted`. */
function* indexedNames(tree: Tree, folder: number, hinted?: string[]): Generator<string> {
  if (!hinted) {
    for (const [name] of tree.filesIn(folder)) yield name;
    return;
  }
  for (const stem of new Set(
    hinted.flatMap((name) => [baseNameOf(name), `.${baseNameOf(name)}`]),
  )) {
    if (tree.fileIn(folder, stem)) yield stem;
    for (const [name] of tree.filesIn(folder, `${stem}.`)) yield name;
  }
}

/** Which part of a folder a listing covers. With neither key, all of it. */
interface Part {
  hinted?: string[];
  /** For a slice: the index's files in it. */
  indexed?: string[];
}

/** So many replaced files may wait for the end of a pass; past that, only those with index-only values. */
const MOST_USURPERS = 10_000;

export class Comparison {
  readonly #run: PassState;
  readonly #miningQueue: MiningQueue;
  readonly #removals: Removals;
  /** Files that took another's path. Whose record they get depends on what became of the other. */
  #usurpers: [Candidate, Relative | undefined][] = [];
  /** The records that moved files have claimed, each with a digest of the new path. No other hard link may. */
  readonly #taken = new Map<number, number>();
  /** The other hard links to hinted files. A write raises no event for them. */
  readonly #links = new Map<string, Relative>();

  constructor(run: PassState, miningQueue: MiningQueue, removals: Removals) {
    this.#run = run;
    this.#miningQueue = miningQueue;
    this.#removals = removals;
  }

  /** `share` is the part of the pass that these files stand for. */
  async compare(
    folder: string,
    listing: Listing,
    files: PackedFiles,
    { hinted, indexed }: Part,
    share: number,
  ): Promise<void> {
    const run = this.#run;
    const { tree } = run.workshop.db;
    const work = new FolderWork(
      run,
      folder,
      hinted || indexed || listing.faults.length > 0 ? 0 : listing.digest,
    );
    // A slice of which the index has nothing needs no look-ups, like a new folder.
    const id = indexed?.length === 0 ? undefined : tree.folderId(folder);
    if (id !== undefined) {
      const present = new Set([...files.names, ...listing.faults.map(([name]) => name)]);
      for (const name of indexed ?? indexedNames(tree, id, hinted)) {
        if (!present.has(name)) this.#removals.addFile(childOf(folder, name), work);
      }
    }
    for (const { name, fingerprint, context, newest, companions } of unpackFiles(folder, files)) {
      if (++run.tally.seen % 5000 === 0) await setImmediate();
      run.fraction += share / files.names.length;
      const path = childOf(folder, name);
      const node = id === undefined ? undefined : tree.fileIn(id, name);
      if (
        (node?.context === context && isUnchanged(node, fingerprint)) ||
        run.superseded.hasFile(path)
      ) {
        run.tally.unchanged++;
        continue;
      }
      work.begin();
      if (hinted) this.#noteLinks(path, fingerprint);
      const job: Job = { path, fingerprint, companions: companions.concat(listing.inherited) };
      const room = this.#place({ job, context, newest, work }, node);
      if (room) await room;
    }
    work.end();
  }

  #noteLinks(path: string, fingerprint: Fingerprint): void {
    for (const link of relativesOf(this.#run.workshop.db, fingerprint))
      if (link.path !== path && !link.buried && !isUnchanged(link.fingerprint, fingerprint))
        this.#links.set(link.path, { ...link, fingerprint });
  }

  /** The paths that changed with a hinted file, and that the pass has not brought up to date. */
  staleLinks(): string[] {
    const { tree } = this.#run.workshop.db;
    return [...this.#links].flatMap(([path, link]) => {
      const node = tree.file(path);
      return node && !isUnchanged(node, link.fingerprint) && !hasLeft(link) ? path : [];
    });
  }

  #claimRecord({ path, fingerprint }: Job): Relative | undefined {
    const { db } = this.#run.workshop;
    const relatives = relativesOf(db, fingerprint);
    if (relatives.length === 0) return undefined;
    const claimant = digestOf(path);
    const free = relatives.filter(({ id }) => (this.#taken.get(id) ?? claimant) === claimant);
    const moved = movedRecordOf(db, path, free);
    if (moved) this.#taken.set(moved.id, claimant);
    return moved;
  }

  #place(candidate: Candidate, node?: FileNode): Promise<void> | undefined {
    const { db, committer } = this.#run.workshop;
    const { job } = candidate;
    if (node && isUnchanged(node, job.fingerprint)) job.previous = db.entry(node.id);
    if (node && isSameFile(node, job.fingerprint)) return this.#queue(candidate, undefined, false);
    const moved = this.#claimRecord(job);
    if (node && (moved || this.#usurpers.length < MOST_USURPERS || committer.kept?.byId(node.id)))
      return void this.#usurpers.push([candidate, moved]);
    return this.#queue(candidate, moved, false);
  }

  #queue(
    candidate: Candidate,
    moved: Relative | undefined,
    displaces: boolean,
  ): Promise<void> | undefined {
    const { job } = candidate;
    if (moved) {
      candidate.movedFrom = { id: moved.id, displaces };
      // Renaming a folder leaves the ctime of its files alone, so they need no reading.
      if (
        isUnchanged(moved.fingerprint, job.fingerprint) &&
        nameOf(moved.path) === nameOf(job.path)
      )
        job.previous = moved.entry;
    }
    job.kept = keptFor(this.#run.workshop.committer.kept, job.path, candidate.movedFrom)?.fields;
    return this.#miningQueue.add(candidate);
  }

  /**
   * Call once all other files are committed. A file that overwrote another is an editor's save, and
   * the path keeps its record; in a chain or swap of renames, each file keeps its own. So does a file
   * with index-only values, as an editor's draft has none.
   */
  async placeUsurpers(): Promise<void> {
    const usurpers = this.#usurpers;
    this.#usurpers = [];
    const { db, committer } = this.#run.workshop;
    const moving = new Set(usurpers.map(([, moved]) => moved?.id));
    const movers: typeof usurpers = [];
    const others: Candidate[] = [];
    for (const [candidate, moved] of usurpers) {
      const node = db.tree.file(candidate.job.path);
      const keepsOwn = moved && (!node || moving.has(node.id) || committer.kept?.byId(moved.id));
      if (keepsOwn) movers.push([candidate, moved]);
      else others.push(candidate);
    }
    for (const [candidate, moved] of movers) await this.#queue(candidate, moved, true);
    // A mover must take its record and values away before a new file at its old path can get them.
    if (movers.length > 0) await this.#miningQueue.drain();
    for (const candidate of others) await this.#queue(candidate, undefined, true);
  }
}
