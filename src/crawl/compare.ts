/** Compares the listing of a folder with the index, and queues the difference. */
import { setImmediate } from 'node:timers/promises';
import type { Relative } from '../../stores/lmdb/identities.js';
import type { FileNode, Tree } from '../../stores/lmdb/tree.js';
import type { Job } from '../mine/job.js';
import { isSameFile, isUnchanged } from '../model/fingerprint.js';
import { childOf, nameOf } from '../model/paths.js';
import type { Backlog, Candidate } from './backlog.js';
import { unpackFiles } from './file-list.js';
import type { PackedFiles } from './file-list.js';
import { familyOf } from './listing.js';
import { keptFor, movedRecordOf } from './moves.js';
import type { Removals } from './removals.js';
import { FolderWork } from './run.js';
import type { Run } from './run.js';
import type { Listing } from './survey.js';

/** The names that the index has in a folder: all, or those in the families of `hinted`. */
function* indexedNames(tree: Tree, folder: number, hinted?: string[]): Generator<string> {
  if (!hinted) {
    for (const [name] of tree.filesIn(folder)) yield name;
    return;
  }
  for (const stem of new Set(hinted.flatMap((name) => [familyOf(name), `.${familyOf(name)}`]))) {
    if (tree.fileIn(folder, stem)) yield stem;
    for (const [name] of tree.filesIn(folder, `${stem}.`)) yield name;
  }
}

export class Comparison {
  readonly #run: Run;
  readonly #backlog: Backlog;
  readonly #removals: Removals;
  /** Files that moved onto another's path. Whose record they get depends on what became of the other. */
  #usurpers: [Candidate, Relative][] = [];

  constructor(run: Run, backlog: Backlog, removals: Removals) {
    this.#run = run;
    this.#backlog = backlog;
    this.#removals = removals;
  }

  /** `share` is the part of the pass that these files stand for. */
  async compare(
    folder: string,
    listing: Listing,
    files: PackedFiles,
    hinted: string[] | undefined,
    share: number,
  ): Promise<void> {
    const run = this.#run;
    const { tree } = run.workshop.db;
    const work = new FolderWork(
      run,
      folder,
      hinted || listing.faults.length > 0 ? 0 : listing.digest,
    );
    const id = tree.folderId(folder);
    if (id !== undefined) {
      const present = new Set([...files.names, ...listing.faults.map(([name]) => name)]);
      for (const name of indexedNames(tree, id, hinted)) {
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
        run.ceded.hasFile(path)
      ) {
        run.tally.unchanged++;
        continue;
      }
      work.begin();
      const job: Job = { path, fingerprint, companions: companions.concat(listing.inherited) };
      const room = this.#place({ job, context, newest, work }, node);
      if (room) await room;
    }
    work.end();
  }

  #place(candidate: Candidate, node?: FileNode): Promise<void> | undefined {
    const { db } = this.#run.workshop;
    const { job } = candidate;
    if (node && isUnchanged(node, job.fingerprint)) job.previous = db.entry(node.id);
    const moved =
      node && isSameFile(node, job.fingerprint) ? undefined : movedRecordOf(db, job.fingerprint);
    if (node && moved) return void this.#usurpers.push([candidate, moved]);
    return this.#queue(candidate, moved, false);
  }

  #queue(
    candidate: Candidate,
    moved: Relative | undefined,
    displaces: boolean,
  ): Promise<void> | undefined {
    const { job } = candidate;
    if (moved) {
      candidate.arrival = { id: moved.id, displaces };
      // Renaming a folder leaves the ctime of its files alone, so they need no reading.
      if (
        isUnchanged(moved.fingerprint, job.fingerprint) &&
        nameOf(moved.path) === nameOf(job.path)
      )
        job.previous = moved.entry;
    }
    job.kept = keptFor(this.#run.workshop.committer.kept, job.path, candidate.arrival)?.fields;
    return this.#backlog.add(candidate);
  }

  /**
   * Call once all other files are committed. A file that overwrote another is an editor's save, and
   * the path keeps its record; in a chain or swap of renames, each file keeps its own.
   */
  async placeUsurpers(): Promise<void> {
    const usurpers = this.#usurpers;
    this.#usurpers = [];
    const moving = new Set(usurpers.map(([, moved]) => moved.id));
    const decided = usurpers.map(([candidate, moved]) => {
      const node = this.#run.workshop.db.tree.file(candidate.job.path);
      return [candidate, !node || moving.has(node.id) ? moved : undefined] as const;
    });
    for (const [candidate, moved] of decided) await this.#queue(candidate, moved, true);
  }
}
