/** Looking into folders and making them, never through a symbolic link. */
import type { Stats } from 'node:fs';
import { chmod, lstat, mkdir, readdir, realpath, rename, rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { childOf, comparePaths, folderOf, nameOf, osPath, pathFromBytes } from '../fs/paths.js';
import { syncFolder, unlessMissing } from '../fs/replace-file.js';
import { codeOf } from '../model/errors.js';
import { attempt } from './failure.js';
import { parentsOf, refuse } from './names.js';

export function statsOf(path: string): Promise<Stats | undefined> {
  return attempt(`read ${path}`, () => unlessMissing(lstat(osPath(path))));
}

export async function realPathOf(path: string): Promise<string> {
  return pathFromBytes(await realpath(osPath(path), 'buffer'));
}

/** A folder's content in byte order; nothing if the folder is missing. */
export async function listFolder(folder: string): Promise<{ name: string; isFolder: boolean }[]> {
  const options = { withFileTypes: true, encoding: 'latin1' } as const;
  const found = await attempt(`list ${folder}`, () =>
    unlessMissing(readdir(osPath(folder), options)),
  );
  return (found ?? [])
    .map((item) => ({
      name: pathFromBytes(Buffer.from(item.name, 'latin1')),
      isFolder: item.isDirectory(),
    }))
    .sort((a, b) => comparePaths(a.name, b.name));
}

export async function subfolders(folder: string, pattern: RegExp): Promise<string[]> {
  const found = await listFolder(folder);
  return found
    .filter(({ name, isFolder }) => isFolder && pattern.test(name))
    .map(({ name }) => name);
}

/** The path of `name` below `root`, once every folder that exists on the way is seen to be real. */
export async function pathBelow(root: string, name: string): Promise<string> {
  for (const parent of parentsOf(name)) {
    const path = childOf(root, parent);
    const stats = await statsOf(path);
    if (!stats) break;
    if (stats.isSymbolicLink()) refuse(`${path} is a symbolic link, which is never followed`);
    if (!stats.isDirectory()) refuse(`${path} is not a folder`);
  }
  return childOf(root, name);
}

/** Makes a folder and those above it, durably. A `mode` holds whatever the umask is. */
export async function makeFolder(path: string, mode?: number): Promise<void> {
  const folder = resolve(path);
  if (await statsOf(folder)) return;
  await makeFolder(dirname(folder), mode);
  try {
    await mkdir(osPath(folder), mode);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return;
    throw error;
  }
  if (mode !== undefined) await chmod(osPath(folder), mode);
  await syncFolder(dirname(folder));
}

/** The real path of a file's folder, joined with its name, which may be that of a link. */
export async function realPlaceOf(path: string): Promise<string> {
  return childOf(await realPathOf(folderOf(path)), nameOf(path));
}

export function move(from: string, to: string): Promise<void> {
  return rename(osPath(from), osPath(to));
}

export function erase(path: string): Promise<void> {
  return rm(osPath(path), { recursive: true, force: true });
}
