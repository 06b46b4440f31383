/** What a folder takes from the folders above it: attribute files and ignore rules. */
import type { Stats } from 'node:fs';
import { listNames, settledAt, statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import { readSmallFile } from '../fs/small-file.js';
import type { CompanionRef, Setup } from '../mine/job.js';
import type { LoadedMiner, MinerSet } from '../mine/miner-set.js';
import { Digest } from '../model/digest.js';
import { codeOf, MetamineError, reasonOf } from '../model/errors.js';
import { decodeText } from '../text/decode.js';
import { isMarker } from './default-exclusions.js';
import { Exclusions, IGNORE_FILE } from './exclusions.js';
import type { OwnPaths } from './exclusions.js';

export interface FolderContext {
  stats: Stats;
  /** Whether the folder is on another device than its parent. */
  isMount: boolean;
  /** The nearest folder-wide companion of each name, nearest first. */
  inherited: CompanionRef[];
  /** The latest ctime among them. */
  newest: number;
  exclusions: Exclusions;
  /** Why the folder is not indexed. */
  leftOut?: string;
}

export function companionOf(
  miner: string,
  path: string,
  stats: Stats,
  inherited: boolean,
): CompanionRef {
  const digest = new Digest().text(nameOf(path)).number(stats.ino).number(stats.size);
  return {
    miner,
    path,
    stamp: digest.number(stats.mtimeMs).number(stats.ctimeMs).value(),
    inherited,
  };
}

/** Whether a file of this name describes its whole folder to the miner. */
function appliesToFolder({ miner }: LoadedMiner, name: string): boolean {
  const described = miner.describes?.(name);
  return described ? 'folder' in described : false;
}

const REMEMBERED = 2000;

function remember<Value>(memory: Map<string, Value>, key: string, value: Value): Value {
  if (memory.size >= REMEMBERED) memory.delete(memory.keys().next().value ?? '');
  memory.set(key, value);
  return value;
}

/** Works a folder's context out from its root downwards, so that any folder can be reconciled alone. */
export class FolderContextCache {
  readonly minerSet: MinerSet;
  readonly #setup: Setup;
  readonly #own: OwnPaths;
  /** By pass, root and folder. */
  readonly #known = new Map<string, FolderContext | undefined>();
  /** The names in a folder that concern all below it. They hold while the folder's ctime does. */
  readonly #folderWideFiles = new Map<string, { version: string; names: string[] }>();

  constructor(setup: Setup, minerSet: MinerSet) {
    this.minerSet = minerSet;
    this.#setup = setup;
    this.#own = { paths: new Set(setup.own), names: new Set(setup.own.map(nameOf)) };
  }

  /** Whether a change to a file of this name can change records anywhere below its folder. */
  isFolderWide(name: string): boolean {
    return isMarker(name) || this.describesFolder(name);
  }

  /** Whether it is an attribute or ignore file of its folder, which has no record of its own. */
  describesFolder(name: string): boolean {
    if (name[0] !== '.') return false;
    return (
      name === IGNORE_FILE || this.minerSet.miners.some((loaded) => appliesToFolder(loaded, name))
    );
  }

  #folderWideFilesOf(folder: string, stats: Stats): string[] {
    const version = `${stats.ino}/${stats.ctimeMs}`;
    const known = this.#folderWideFiles.get(folder);
    if (known?.version === version) return known.names;
    const isSettled = Date.now() > settledAt(stats.ctimeMs);
    try {
      const names = listNames(folder).filter((name) => this.isFolderWide(name));
      return isSettled ? remember(this.#folderWideFiles, folder, { version, names }).names : names;
    } catch (error) {
      // A folder on the way may let us through without letting us list it.
      if (codeOf(error) === 'EACCES') return [];
      throw error;
    }
  }

  #readIgnoreFile(path: string): string {
    try {
      return decodeText(readSmallFile(path, this.minerSet.limits.block));
    } catch (error) {
      // Going on without its rules would index what the user wants left out.
      throw new MetamineError('BAD_INPUT', `${path}: ${reasonOf(error)}`);
    }
  }

  /** Undefined if there is no such folder, or only behind a link. `folderWideFiles` spares a second listing. */
  contextOf(
    cacheEpoch: number,
    root: string,
    folder: string,
    folderWideFiles?: string[],
  ): FolderContext | undefined {
    const key = `${cacheEpoch}/${root.length}${folder}`;
    if (!folderWideFiles && this.#known.has(key)) return this.#known.get(key);
    const above = folder === root ? undefined : this.contextOf(cacheEpoch, root, folderOf(folder));
    const stats = folder === root || above ? statusOf(folder) : undefined;
    if (!stats?.isDirectory()) return remember(this.#known, key, undefined);

    const names = folderWideFiles ?? this.#folderWideFilesOf(folder, stats);
    const reason = above?.exclusions.reasonFor(folder, true, nameOf(folder), names);
    const leftOut = above?.leftOut ?? (reason && `its folder ${folder} is left out: ${reason}`);
    let exclusions = above
      ? above.exclusions.enter(nameOf(folder))
      : new Exclusions(folder, this.#own).with(
          "the config's exclude",
          this.#setup.exclude.join('\n'),
        );
    const own: CompanionRef[] = [];
    let newest = above?.newest ?? 0;
    for (const name of names) {
      if (isMarker(name)) continue;
      const path = childOf(folder, name);
      const status = statusOf(path);
      if (!status?.isFile()) continue;
      if (name === IGNORE_FILE) exclusions = exclusions.with(path, this.#readIgnoreFile(path));
      for (const loaded of this.minerSet.miners)
        if (appliesToFolder(loaded, name)) own.push(companionOf(loaded.name, path, status, true));
      newest = Math.max(newest, status.ctimeMs);
    }
    const isShadowed = (far: CompanionRef): boolean =>
      own.some((near) => near.miner === far.miner && nameOf(near.path) === nameOf(far.path));
    const inherited = [...own, ...(above?.inherited ?? []).filter((far) => !isShadowed(far))];
    const isMount = above !== undefined && above.stats.dev !== stats.dev;
    return remember(this.#known, key, { stats, isMount, inherited, newest, exclusions, leftOut });
  }
}
