import type { FileNode, InodeMatch } from '../db/reader.js';
import type { IndexWriter } from '../db/writer.js';
import { isUnchanged } from '../fs/fingerprint.js';
import { nameOf } from '../fs/paths.js';
import { digestOf } from '../model/digest.js';
import type { Disks, FileAt } from '../workers/disk/disks.js';
import { keptFor, toEarlier } from './identity-facts.js';
import type { Earlier } from './identity-facts.js';
import { identify } from './identity.js';
import type { Candidate, MiningQueue } from './mining-queue.js';

/** So many replacements may wait for the end of a pass; past that, only those with kept values. */
const MOST_REPLACEMENTS = 10_000;

/** So many files are gathered before the disk is asked about their earlier paths. */
const MOST_UNDECIDED = 1000;

/** Queues the changed files of one pass, each with the record that it continues. */
export class IdAssigner {
  readonly #db: IndexWriter;
  readonly #queue: MiningQueue;
  readonly #disks: Disks;
  /** Files that have a record elsewhere. They have moved, or are further hard links. */
  #undecided: { candidate: Candidate; node?: FileNode; matches: InodeMatch[] }[] = [];
  /** Files that took another's path. Whose record they get depends on what became of the other. */
  #replacements: [Candidate, Earlier | undefined][] = [];
  /** The records that moved files have claimed, each with a digest of the new path. No other hard link may. */
  readonly #claimed = new Map<number, number>();

  constructor(db: IndexWriter, queue: MiningQueue, disks: Disks) {
    this.#db = db;
    this.#queue = queue;
    this.#disks = disks;
  }

  /** `node` is what the index has at the file's path. Gives a promise only when the caller must wait. */
  add(candidate: Candidate, node?: FileNode): Promise<void> | undefined {
    const { job } = candidate;
    const { path, fingerprint } = job;
    if (node && isUnchanged(node, fingerprint)) job.previous = this.#db.entry(node.id);
    const recordAtPath = node && { id: node.id, fingerprint: node, movesOn: false };
    // Most changed files are still the same file, which needs no look at other records to tell.
    if (identify({ path, fingerprint, recordAtPath, earlier: [] }).kind === 'same')
      return this.#enqueue(candidate);

    const matches = this.#db.inodeMatches(fingerprint);
    if (matches.every(({ isRemoved }) => isRemoved)) return this.#assign(candidate, node, matches);
    const count = this.#undecided.push({ candidate, node, matches });
    return count >= MOST_UNDECIDED ? this.decide() : undefined;
  }

  /** Queues the files that `add` could not without a look at the disk. */
  async decide(): Promise<void> {
    const undecided = this.#undecided;
    if (undecided.length === 0) return;
    this.#undecided = [];
    const live = undecided.flatMap(({ matches }) => matches.filter(({ isRemoved }) => !isRemoved));
    const occupants = await this.#disks.filesAt(new Set(live.map(({ path }) => path)));
    for (const { candidate, node, matches } of undecided) {
      const room = this.#assign(candidate, node, matches, occupants);
      if (room) await room;
    }
  }

  #assign(
    candidate: Candidate,
    node: FileNode | undefined,
    matches: InodeMatch[],
    occupants?: Map<string, FileAt>,
  ): Promise<void> | undefined {
    const { path, fingerprint } = candidate.job;
    const identity = identify({
      path,
      fingerprint,
      recordAtPath: node && { id: node.id, fingerprint: node, movesOn: false },
      earlier: matches
        .filter(({ id }) => !this.#claimed.has(id) || this.#claimed.get(id) === digestOf(path))
        .map((match) => toEarlier(this.#db, match, occupants?.get(match.path))),
    });
    const earlier = 'earlier' in identity ? identity.earlier : undefined;
    if (earlier) this.#claimed.set(earlier.id, digestOf(path));
    const hasRoom = this.#replacements.length < MOST_REPLACEMENTS;
    if (node && (earlier || hasRoom || this.#db.kept?.byId(node.id)))
      return void this.#replacements.push([candidate, earlier]);
    return this.#enqueue(candidate, earlier);
  }

  #enqueue(candidate: Candidate, moved?: Earlier, displaces = false): Promise<void> | undefined {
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
    job.kept = keptFor(this.#db.kept, job.path, candidate.movedFrom)?.fields;
    return this.#queue.add(candidate);
  }

  /** Call once all other files are committed: only then is it known which records have moved on. */
  async addReplacements(): Promise<void> {
    const replacements = this.#replacements;
    this.#replacements = [];
    const moving = new Set(replacements.map(([, earlier]) => earlier?.id));
    const movers: typeof replacements = [];
    const others: Candidate[] = [];
    for (const [candidate, earlier] of replacements) {
      const { path, fingerprint } = candidate.job;
      const node = this.#db.tree.file(path);
      const { kind } = identify({
        path,
        fingerprint,
        recordAtPath: node && { id: node.id, fingerprint: node, movesOn: moving.has(node.id) },
        earlier: earlier ? [earlier] : [],
      });
      if (kind === 'moved') movers.push([candidate, earlier]);
      else others.push(candidate);
    }
    for (const [candidate, earlier] of movers) await this.#enqueue(candidate, earlier, true);
    // A mover must take its record and values away before a new file at its old path can get them.
    if (movers.length > 0) await this.#queue.drain();
    for (const candidate of others) await this.#enqueue(candidate);
  }
}
