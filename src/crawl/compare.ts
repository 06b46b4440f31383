/** Compares the listing of a folder with the index, and queues the difference. */
import { setImmediate } from 'node:timers/promises';
import type { IndexReader, InodeMatch, TreeReader } from '../db/reader.js';
import { familyOf, prefixesOf } from '../fs/families.js';
import { isSameFile, isUnchanged } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { childOf } from '../fs/paths.js';
import type { Job } from '../mine/job.js';
import type { ListedFile, Listing } from '../survey/survey.js';
import type { RecordedContexts } from '../survey/verdicts.js';
import type { Disks } from '../workers/disk/disks.js';
import type { IdAssigner } from './id-assigner.js';
import { FolderWork } from './pass-state.js';
import type { PassState } from './pass-state.js';
import type { Removals } from './removals.js';

/** The names that the index has in a folder: all, or those in the families of `hinted`. */
function* indexedNames(tree: TreeReader, folder: number, hinted?: string[]): Generator<string> {
  if (!hinted) {
    for (const [name] of tree.filesIn(folder)) yield name;
    return;
  }
  const families = new Set(hinted.map(familyOf));
  const found = new Set<string>();
  for (const start of [...families].flatMap((family) => [family, `.${family}`])) {
    if (tree.fileIn(folder, start)) found.add(start);
    for (const prefix of prefixesOf(start))
      for (const [name] of tree.filesIn(folder, prefix)) found.add(name);
  }
  for (const name of found) if (families.has(familyOf(name))) yield name;
}

/** The contexts of the records that the index has under some names of a folder. */
export function recordedContexts(
  tree: TreeReader,
  folder: string,
  names: string[],
): RecordedContexts {
  const id = tree.folderId(folder);
  const contexts = new Map<string, number>();
  if (id === undefined) return contexts;
  for (const name of names) {
    const context = tree.fileIn(id, name)?.context;
    if (context !== undefined) contexts.set(name, context);
  }
  return contexts;
}

/** Which part of a folder a listing covers. With neither key, all of it. */
interface Part {
  hinted?: string[];
  /** For a slice: the index's files in it. */
  indexed?: string[];
}

export class Comparison {
  readonly #state: PassState;
  readonly #db: IndexReader;
  readonly #changed: IdAssigner;
  readonly #removals: Removals;
  /** The other hard links to hinted files. A write raises no event for them. */
  readonly #links = new Map<string, InodeMatch>();

  constructor(state: PassState, db: IndexReader, changed: IdAssigner, removals: Removals) {
    this.#state = state;
    this.#db = db;
    this.#changed = changed;
    this.#removals = removals;
  }

  /** `share` is the part of the pass that these files stand for. */
  async compare(
    folder: string,
    listing: Listing,
    files: readonly ListedFile[],
    { hinted, indexed }: Part,
    share: number,
  ): Promise<void> {
    const state = this.#state;
    const { tree } = this.#db;
    const work = new FolderWork(
      state,
      folder,
      hinted || indexed || listing.faults.length > 0 ? undefined : listing.digest,
    );
    // A slice of which the index has nothing needs no look-ups, like a new folder.
    const id = indexed?.length === 0 ? undefined : tree.folderId(folder);
    if (id !== undefined) {
      const present = new Set(files.map(({ name }) => name));
      for (const [name] of listing.faults) present.add(name);
      for (const name of indexed ?? indexedNames(tree, id, hinted)) {
        if (!present.has(name)) this.#removals.addFile(childOf(folder, name), work);
      }
    }
    for (const { name, fingerprint, context, newest, companions } of files) {
      if (++state.tally.seen % 5000 === 0) await setImmediate();
      state.fraction += share / files.length;
      const path = childOf(folder, name);
      const node = id === undefined ? undefined : tree.fileIn(id, name);
      if (
        (node?.context === context && isUnchanged(node, fingerprint)) ||
        state.superseded.hasFile(path)
      ) {
        state.tally.unchanged++;
        continue;
      }
      work.begin();
      if (hinted) this.#noteLinks(path, fingerprint);
      const job: Job = { path, fingerprint, companions: companions.concat(listing.inherited) };
      const room = this.#changed.add({ job, context, newest, work }, node);
      if (room) await room;
    }
    work.end();
  }

  #noteLinks(path: string, fingerprint: Fingerprint): void {
    for (const link of this.#db.inodeMatches(fingerprint))
      if (link.path !== path && !link.isRemoved && !isUnchanged(link.fingerprint, fingerprint))
        this.#links.set(link.path, { ...link, fingerprint });
  }

  /**
   * The paths that the pass has left out of date: other hard links to a hinted file, and those that
   * a record has moved away from although a file is there, as one that was moved back meanwhile.
   */
  async takeStalePaths(disks: Disks): Promise<string[]> {
    const { tree } = this.#db;
    const links = [...this.#links.values()].filter(({ path, fingerprint }) => {
      const node = tree.file(path);
      return node && !isUnchanged(node, fingerprint);
    });
    this.#links.clear();
    const vacated = this.#state.vacated.splice(0).filter((path) => !tree.file(path));
    const files = await disks.filesAt([...links.map(({ path }) => path), ...vacated]);
    const isStillLinked = ({ path, fingerprint }: InodeMatch): boolean => {
      const file = files.get(path);
      return typeof file === 'object' && isSameFile(file, fingerprint);
    };
    return [
      ...links.filter(isStillLinked).map(({ path }) => path),
      ...vacated.filter((path) => typeof files.get(path) === 'object'),
    ];
  }
}
