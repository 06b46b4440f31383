/** The files that a caller hands over. */
import { constants } from 'node:fs';
import type { Stats } from 'node:fs';
import { open, readlink, rmdir, stat, unlink } from 'node:fs/promises';
import { childOf, osPath, pathFromBytes } from '../fs/paths.js';
import { unlessMissing } from '../fs/replace-file.js';
import { codeOf, MetamineError } from '../model/errors.js';
import { chunksOf } from './content.js';
import type { Chunks } from './content.js';
import type { NewEntry } from './entry.js';
import { attempt, explained, notFound } from './failure.js';
import { listFolder, realPathOf, statsOf } from './folders.js';
import { refuse } from './names.js';

/** A file, link or folder, as it was before it was read. A folder has no entry. */
export interface Source {
  path: string;
  stats: Stats;
  entry?: NewEntry;
}

export async function* readSource(path: string): Chunks {
  try {
    const handle = await open(osPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      yield* chunksOf(handle);
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw explained(`read ${path}`, error);
  }
}

/** What a path leads to, through any links. */
export async function statsOfSource(path: string): Promise<Stats> {
  const stats = await attempt(`read ${path}`, () => unlessMissing(stat(osPath(path))));
  return stats ?? notFound(`${path} does not exist`);
}

/**
 * Lists the file or folder at an absolute path, to be stored as `name`. Links stay links, though
 * `follow` resolves the path itself. The folder `vault` is passed over, should it lie inside.
 */
export async function findSources(
  path: string,
  name: string,
  { follow = false, vault }: { follow?: boolean; vault?: string },
): Promise<Source[]> {
  const stats = follow
    ? await statsOfSource(path)
    : ((await statsOf(path)) ?? notFound(`${path} does not exist`));
  if (stats.isSymbolicLink()) {
    const target = await attempt(`read ${path}`, () => readlink(osPath(path), 'buffer'));
    return [{ path, stats, entry: { name, target: pathFromBytes(target) } }];
  }
  if (stats.isFile()) {
    const attributes = {
      mode: stats.mode & 0o7777,
      uid: stats.uid,
      gid: stats.gid,
      mtime: stats.mtime.toISOString(),
    };
    return [{ path, stats, entry: { name, ...attributes, content: readSource(path) } }];
  }
  if (!stats.isDirectory()) refuse(`${path} is not a regular file, a folder or a symbolic link`);
  const real = await attempt(`read ${path}`, () => realPathOf(path));
  if (real === vault) refuse(`${path} is the vault itself`);
  const below: Source[][] = [];
  for (const item of await listFolder(path)) {
    if (childOf(real, item.name) === vault) continue;
    below.push(
      await findSources(childOf(path, item.name), name ? `${name}/${item.name}` : item.name, {
        vault,
      }),
    );
  }
  return [...below.flat(), { path, stats }];
}

const versionOf = ({ ino, size, mtimeMs }: Stats): string => `${ino} ${size} ${mtimeMs}`;

/** Removes what has been stored, and the folders that this empties. A file that changed since stays. */
export async function removeSources(sources: readonly Source[]): Promise<void> {
  const changed: string[] = [];
  for (const { path, stats, entry } of sources) {
    const now = await statsOf(path);
    if (!now) continue;
    await attempt(`remove ${path}, though it is stored`, async () => {
      if (!entry) await removeIfEmpty(path);
      else if (versionOf(now) === versionOf(stats)) await unlink(osPath(path));
      else changed.push(path);
    });
  }
  if (changed.length > 0) {
    throw new MetamineError(
      'CONFLICT',
      `${changed.join(', ')} changed while being stored, and was not removed; add it again`,
    );
  }
}

async function removeIfEmpty(folder: string): Promise<void> {
  try {
    await rmdir(osPath(folder));
  } catch (error) {
    if (codeOf(error) !== 'ENOTEMPTY') throw error;
  }
}
