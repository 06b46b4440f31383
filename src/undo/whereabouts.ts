/** Finds where the files of an earlier edit are now. */
import { fingerprintOf, isSameFile } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { listNames, regularFileAt, statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import type { RecordedStep } from '../journal/reader.js';
import { unlessNoIndex } from '../workspace/open-index.js';
import type { OpenIndex } from '../workspace/open-index.js';

/** Equal for two fingerprints where `isSameFile` holds. */
const keyOf = ({ ino, birth, size, mtime }: Fingerprint): string =>
  birth > 0 ? `${ino} ${birth}` : `${ino} ${size} ${mtime}`;

export function isAt(path: string, file: Fingerprint): boolean {
  const stats = statusOf(path);
  return stats !== undefined && isSameFile(fingerprintOf(stats), file);
}

export class Whereabouts {
  readonly #index: OpenIndex;
  /** By the path that they left, earliest first. `at` counts the later steps. */
  readonly #moves = new Map<string, { at: number; to: string }[]>();
  /** A rewrite makes a new file. These are by the key of the one that it replaced. */
  readonly #rewrites = new Map<string, { at: number; path: string; file: Fingerprint }>();
  /** The files of the folder that was last searched, by key. */
  #searched: { folder: string; paths: Map<string, string> } | undefined;

  /** `later` are the steps of all edits since, earliest first. */
  constructor(index: OpenIndex, later: readonly RecordedStep[]) {
    this.#index = index;
    for (const [at, step] of later.entries()) {
      const after = step.done?.file;
      if (step.kind === 'move') {
        if (!step.done && isAt(step.from, step.file)) continue;
        const move = { at, to: step.to };
        if (!this.#moves.get(step.from)?.push(move)) this.#moves.set(step.from, [move]);
      } else if (step.file && after && !isSameFile(step.file, after))
        this.#rewrites.set(keyOf(step.file), { at, path: step.path, file: after });
    }
  }

  /** Where later edits have moved a path, or a folder above it. */
  movedTo(path: string, firstStep = 0): string {
    let next: { at: number; path: string } | undefined;
    for (let above = path; above !== '/'; above = folderOf(above)) {
      const move = this.#moves.get(above)?.find(({ at }) => at >= firstStep);
      if (move && (!next || move.at < next.at))
        next = { at: move.at, path: move.to + path.slice(above.length) };
    }
    return next ? this.movedTo(next.path, next.at + 1) : path;
  }

  /** Follows the journal, then the renames of other programs. Undefined if the file is lost. */
  async find(recorded: string, recordedFile: Fingerprint): Promise<string | undefined> {
    let last = { at: 0, path: recorded, file: recordedFile };
    for (let next; (next = this.#rewrites.get(keyOf(last.file))) && next.at >= last.at;)
      last = { ...next, at: next.at + 1 };
    const path = this.movedTo(last.path, last.at);
    if (isAt(path, last.file)) return path;
    const isTaken = statusOf(path) !== undefined;
    // A program that saves a file may keep the old one as `a.md~` or `a.jpg_original`.
    const isBackup = (other: string): boolean =>
      isTaken && nameOf(other).includes(nameOf(path)) && nameOf(other) !== nameOf(path);
    const found = (await this.#inIndex(last.file)) ?? this.#inFolder(folderOf(path), last.file);
    if (found !== undefined && !isBackup(found)) return found;
    return isTaken ? path : undefined;
  }

  #inIndex(file: Fingerprint): Promise<string | undefined> {
    return this.#index
      .read((db) => db.inodeMatches(file).find(({ path }) => isAt(path, file))?.path)
      .catch(unlessNoIndex);
  }

  #inFolder(folder: string, file: Fingerprint): string | undefined {
    if (this.#searched?.folder !== folder) {
      const paths = new Map<string, string>();
      for (const name of statusOf(folder)?.isDirectory() ? listNames(folder) : []) {
        const stats = regularFileAt(childOf(folder, name));
        if (stats) paths.set(keyOf(fingerprintOf(stats)), childOf(folder, name));
      }
      this.#searched = { folder, paths };
    }
    return this.#searched.paths.get(keyOf(file));
  }
}
