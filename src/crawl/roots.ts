/** The folders that are indexed. They are kept outside LMDB, so that a damaged index can be rebuilt. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { giveToFolderOwner } from '../fs/owner.js';
import { isWithin } from '../fs/paths.js';
import type { Draft } from '../fs/replace-file.js';
import { codeOf, isMissing, MetamineError } from '../model/errors.js';
import { quoted } from '../text/shell-quote.js';
import { Disks, ifSilent } from '../workers/disk/disks.js';
import { absenceOf } from './absence.js';
import type { OutOfReach } from './absence.js';

export interface Root {
  path: string;
  /** The path that the user gave, where links made it another. */
  alias?: string;
  /** The paths that it had before `metamine mv`, which a config or a unit may still name. */
  formerPaths?: string[];
  identity: string;
  /** Where its file system was mounted when it was last online. */
  mountPoint?: string;
  /** The mount points below it, each with the identity of what was mounted there. */
  mounts: Record<string, string>;
}

/** Where a desktop removes the mount point with its drive. Elsewhere a missing one was deleted, as a subvolume may be. */
const REMOVABLE = /^\/(media|run\/media|Volumes)\//;

export const rootsFileOf = (index: string): string => join(index, 'roots.json');

export class Roots {
  all: Root[] = [];
  readonly disks: Disks;
  readonly #file: string;
  #saved = '[]';
  #saving = Promise.resolve();

  constructor(index: string, disks = new Disks()) {
    this.disks = disks;
    this.#file = rootsFileOf(index);
    try {
      this.all = (JSON.parse(readFileSync(this.#file, 'utf8')) as { roots: Root[] }).roots;
      this.#saved = JSON.stringify(this.all);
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
  async resolve(path: string): Promise<string> {
    const real = await this.disks.realPathOf(path);
    const known = this.all.find(({ alias }) => alias === path);
    return known && !(await this.#isFolder(real)) ? known.path : real;
  }

  /** Like `resolve`, but a path that a root was moved away from stands for that root. */
  async follow(path: string): Promise<string> {
    const real = await this.resolve(path);
    if (this.holding(real)) return real;
    for (const { path: now, formerPaths = [] } of this.all) {
      const former = formerPaths.find((old) => isWithin(real, old));
      if (former && !(await this.#isFolder(real))) return now + real.slice(former.length);
    }
    return real;
  }

  async #isFolder(path: string): Promise<boolean> {
    const facts = await this.disks.call(path, 'folderFacts', path).catch(ifSilent(undefined));
    return facts?.isFolder ?? false;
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

  /** The root or mount point above `path` that is known not to answer. This asks no disk. */
  silentAbove(path: string): string | undefined {
    const point = this.disks.silentAbove(path);
    const root = point === undefined ? undefined : this.holding(path);
    return root && point !== undefined && isWithin(root.path, point) ? root.path : point;
  }

  async #absenceOfMount(path: string, identity: string): Promise<OutOfReach | undefined> {
    const cause = await absenceOf(this.disks, { path, identity, mountPoint: path });
    return cause && (cause !== 'missing' || REMOVABLE.test(path)) ? { path, cause } : undefined;
  }

  /** The root or mount point above `path` that is offline, if any, and why. Its records are kept. */
  async absenceAbove(path: string): Promise<OutOfReach | undefined> {
    const root = this.holding(path);
    if (!root) return undefined;
    const cause = await absenceOf(this.disks, root);
    if (cause) return { path: root.path, cause };
    const silent = this.silentAbove(path);
    if (silent !== undefined) return { path: silent, cause: 'silent' };
    for (const [mount, identity] of Object.entries(root.mounts)) {
      const absence = isWithin(path, mount) && (await this.#absenceOfMount(mount, identity));
      if (absence) return absence;
    }
    return undefined;
  }

  async offlineAbove(path: string): Promise<string | undefined> {
    return (await this.absenceAbove(path))?.path;
  }

  /** A root if it is out of reach, else the mount points in it that are. All are asked at once. */
  async outOfReachIn(root: Root): Promise<OutOfReach[]> {
    const silent = this.disks.silent.filter((point) => this.holding(point) === root);
    const places = new Set([root.path, ...Object.keys(root.mounts), ...silent]);
    const found = await Promise.all([...places].map((path) => this.absenceAbove(path)));
    return [...new Map(found.flatMap((one) => (one ? [[one.path, one]] : []))).values()];
  }

  /** What `outOfReachIn` gives, by root. */
  async outOfReach(): Promise<Record<string, OutOfReach[]>> {
    const looks = this.all.map(async (root) => [root.path, await this.outOfReachIn(root)] as const);
    return Object.fromEntries(await Promise.all(looks));
  }

  /** Notes what a folder that is online was found to be. Says whether that is a mount point not known before. */
  observe(root: Root, folder: string, identity: string, isOnOwnDevice: boolean): boolean {
    const { mounts } = this.disks;
    if (folder === root.path) {
      const [before, { point }] = [root.mountPoint, mounts.holding(folder)];
      Object.assign(root, { identity, mountPoint: point });
      return point !== before;
    }
    // A bind mount may have the device of the folder that it lies in.
    const isMount = isOnOwnDevice || mounts.isMounted(folder);
    const isNew = isMount && !(folder in root.mounts);
    if (isMount) root.mounts[folder] = identity;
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
    const write = ({ handle, path }: Draft): Promise<void> => {
      giveToFolderOwner(path);
      return handle.writeFile(`{"roots":${text}}\n`);
    };
    await replaceFile(this.#file, write, 0o600);
    this.#saved = text;
  }
}
