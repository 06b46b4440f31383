/** Pages of the duplicates on this machine. No snapshot is held while files are read. */
import { createHash } from 'node:crypto';
import { lstat } from 'node:fs/promises';
import type { SameSized } from '../db/listing.js';
import { osPath } from '../fs/paths.js';
import { realPathOf } from '../fs/resolve-path.js';
import { reasonOf } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import { duplicatesAmong } from '../workspace/duplicates.js';
import type { DuplicatesPage, DuplicatesRequest } from './answers.js';
import { duplicatesCursor, readDuplicatesCursor } from './cursors.js';
import type { DuplicatesPosition } from './cursors.js';

/** A group lists no more records than this. */
export const MOST_COPIES = 200;

const MOST_FAILURES_NAMED = 5;
const FILES_AT_ONCE = 5000;
const MOST_REMEMBERED = 50_000;

/** A page ends early after this long if it has a group, and after the longer time if it has none. */
const [PATIENCE_MS, LONGEST_MS] = [2000, 15_000];

export const noteOnCopies = (count: number, records: FileRecord[]): string[] =>
  count > MOST_COPIES
    ? [`${records[0]?.path} has ${count} copies, of which ${MOST_COPIES} are listed`]
    : [];

interface Index {
  sameSized(largest: number, enough: number): Promise<SameSized[]>;
  records(ids: number[]): Promise<FileRecord[]>;
}

interface Comparison {
  /** By hash. */
  groups: (DuplicatesPosition & { ids: number[] })[];
  failures: string[];
}

/** Changes with any of the files, whether or not the index has noticed yet. */
async function stateOf({ files }: SameSized): Promise<string> {
  const hash = createHash('sha256');
  for (const { id, path } of files) {
    const state = await lstat(osPath(path)).then(
      ({ ino, size, mtimeMs, ctimeMs }) => [ino, size, mtimeMs, ctimeMs],
      reasonOf,
    );
    hash.update(JSON.stringify([id, path, state]));
  }
  return hash.digest('base64');
}

async function compare({ size, files }: SameSized): Promise<Comparison> {
  const ids = new Map<string, number>();
  const { groups, failures }: Comparison = { groups: [], failures: [] };
  for (const { id, path } of files) {
    if (realPathOf(path) === path) ids.set(path, id);
    else failures.push(`cannot read ${path}: a link has taken its place, or that of its folder`);
  }
  const onError = ({ message }: Error): void => void failures.push(message);
  for await (const group of duplicatesAmong([...ids.keys()], { onError })) {
    // Files that have changed take their place in the order once they are indexed again.
    if (group.size !== size) continue;
    groups.push({
      size,
      sha256: group.sha256,
      ids: group.paths.flatMap((path) => ids.get(path) ?? []),
    });
  }
  return { groups: groups.sort((a, b) => (a.sha256 < b.sha256 ? -1 : 1)), failures };
}

function notesOn(failures: string[]): string[] {
  const unnamed = failures.length - MOST_FAILURES_NAMED;
  const rest = unnamed > 0 ? [`${unnamed} more files cannot be read`] : [];
  return [...failures.slice(0, MOST_FAILURES_NAMED), ...rest];
}

/** Remembers how the files of one size compared, for as long as none of them changes. */
export class DuplicateFinder {
  readonly #known = new Map<string, Comparison>();
  #isStopped = false;

  async #comparisonOf(candidates: SameSized): Promise<Comparison> {
    const state = await stateOf(candidates);
    const comparison = this.#known.get(state) ?? (await compare(candidates));
    if (this.#known.size >= MOST_REMEMBERED) this.#known.clear();
    if (comparison.failures.length === 0) this.#known.set(state, comparison);
    return comparison;
  }

  async *#candidates(index: Index, largest: number): AsyncGenerator<SameSized> {
    for (let next = largest; ;) {
      const batch = await index.sameSized(next, FILES_AT_ONCE);
      const last = batch.at(-1);
      if (!last) return;
      yield* batch;
      next = last.size - 1;
    }
  }

  async page({ limit, cursor }: DuplicatesRequest, index: Index): Promise<DuplicatesPage> {
    const after =
      cursor === undefined ? { size: Infinity, sha256: '' } : readDuplicatesCursor(cursor);
    const { groups: found, failures }: Comparison = { groups: [], failures: [] };
    let end: DuplicatesPosition | undefined;
    let deadlines: { withGroup: number; without: number } | undefined;
    for await (const candidates of this.#candidates(index, after.size)) {
      const now = performance.now();
      if (
        this.#isStopped ||
        (deadlines && now > (found.length > 0 ? deadlines.withGroup : deadlines.without))
      ) {
        end = { size: candidates.size, sha256: '' };
        break;
      }
      deadlines ??= { withGroup: now + PATIENCE_MS, without: now + LONGEST_MS };
      const comparison = await this.#comparisonOf(candidates);
      for (const failure of comparison.failures) failures.push(failure);
      for (const group of comparison.groups)
        if (group.size < after.size || group.sha256 > after.sha256) found.push(group);
      if (found.length > limit) {
        end = found[limit - 1];
        break;
      }
    }
    const page: DuplicatesPage = { groups: [], ...(end && { cursor: duplicatesCursor(end) }) };
    const notes = notesOn(failures);
    for (const { size, sha256, ids } of found.slice(0, limit)) {
      const records = await index.records(ids.slice(0, MOST_COPIES));
      if (records.length > 1) page.groups.push({ size, sha256, records });
      notes.push(...noteOnCopies(ids.length, records));
    }
    if (end && found.length === 0)
      notes.push('no duplicates so far; the smaller files are yet to be compared');
    return notes.length > 0 ? { ...page, notes } : page;
  }

  /** Pages that are under way end after the files that they are reading. */
  stop(): void {
    this.#isStopped = true;
  }
}
