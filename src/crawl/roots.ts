/** The folders that are indexed. They are kept outside LMDB, so that a damaged index can be rebuilt. */
import { opendirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { identityOf, statusOf } from '../fs/listing.js';
import { isWithin, osPath } from '../fs/paths.js';
import { realPathOf } from '../fs/resolve-path.js';
import { codeOf, isMissing, isSystemError, MetamineError } from '../model/errors.js';
import { quoted } from '../text/shell-quote.js';

export interface Root {
  path: string;
  /** The path that the user gave, where links made it another. */
  alias?: string;
  identity: string;
  /** The mount points below it, each with the identity of what was mounted there. */
  mounts: Record<string, string>;
}

/** Where a desktop removes the mount point with its drive. Elsewhere a missing one was deleted, as a subvolume may be. */
const REMOVABLE = /^\/(media|run\/media|Volumes)\//;

export const rootsFileOf = (index: string): string => join(index, 'roots.json');

/** A marker such as `.not-mounted` does not make a mount point any less empty. */
function looksEmpty(folder: string): boolean {
  const listing = opendirSync(osPath(folder));
  try {
    for (let entry; (entry = listing.readSync());) if (!entry.name.startsWith('.')) return false;
    return true;
  } finally {
    listing.closeSync();
  }
}

/** Why the folder that had this identity is out of reach. The same folder, emptied, is not. */
function absenceOf(
  path: string,
  identity: string,
): 'missing' | 'empty' | 'unreachable' | undefined {
  try {
    const stats = statusOf(path);
    if (!stats?.isDirectory()) return 'missing';
    return identityOf(stats) !== identity && looksEmpty(path) ? 'empty' : undefined;
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return 'unreachable';
  }
}

export const isOffline = (root: Root): boolean => absenceOf(root.path, root.identity) !== undefined;

export class Roots {
  all: Root[] = [];
  readonly #file: string;
  #saved = '[]';
  #saving = Promise.resolve();

  constructor(index: string) {
    this.#file = rootsFileOf(index);
    try {
      this.all = (JSON.parse(readFileSync(this.#file, 'utf8')) as { roots: Root[] }).roots;
      this.#saved = JSON.stringify(
        this.all.map(({ path, alias, identity, mounts }) => ({ path, alias, identity, mounts })),
      );
    } catch (error) {
      if (isMissing(error)) return;
      if (codeOf(error)) throw error;
      const remedy = `rebuild it with: metamine scan --rebuild --index ${quoted(index)} FOLDER...`;
      throw new MetamineError(
        'INDEX_DAMAGED',
        `the index's list of roots ${this.#file} is damaged; ${remedy}`,
      );
    }
  }

  /** The real path of a folder that the user named, also while a link to it dangles. */
  resolve(path: string): string {
    const real = realPathOf(path);
    const known = this.all.find(({ alias }) => alias === path);
    return known && !statusOf(real)?.isDirectory() ? known.path : real;
  }

  /** The innermost root that holds a path. */
  holding(path: string): Root | undefined {
    let found: Root | undefined;
    for (const root of this.all) {
      if (isWithin(path, root.path) && root.path.length > (found?.path.length ?? 0)) found = root;
    }
    return found;
  }

  has(path: string): boolean {
    return this.all.some((root) => root.path === path);
  }

  /** The root or mount point above `path` that is offline, if any. Its records are kept. */
  offlineAbove(path: string): string | undefined {
    const root = this.holding(path);
    if (!root || isOffline(root)) return root?.path;
    const isVacant = ([mount, identity]: [string, string]): boolean => {
      const absence = isWithin(path, mount) ? absenceOf(mount, identity) : undefined;
      return absence === 'missing' ? REMOVABLE.test(mount) : absence !== undefined;
    };
    return Object.entries(root.mounts).find(isVacant)?.[0];
  }

  /** Notes what a folder that is online was found to be. Says whether that is a mount point not known before. */
  observe(root: Root, folder: string, identity: string, isMount: boolean): boolean {
    const isNew = isMount && !(folder in root.mounts);
    if (folder === root.path) root.identity = identity;
    else if (isMount) root.mounts[folder] = identity;
    else if (folder in root.mounts) delete root.mounts[folder];
    return isNew;
  }

  /** Saves take turns, so that an older list never replaces a newer one. */
  save(): Promise<void> {
    const write = (): Promise<void> => this.#write();
    return (this.#saving = this.#saving.then(write, write));
  }

  async #write(): Promise<void> {
    const text = JSON.stringify(this.all);
    if (text === this.#saved) return;
    const { replaceFile } = await import('../fs/replace-file.js');
    await replaceFile(this.#file, ({ handle }) => handle.writeFile(`{"roots":${text}}\n`), 0o600);
    this.#saved = text;
  }
}
