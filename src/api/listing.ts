/** Plain facts about files and folders, which need no index. */
import { follow } from '../edit/follow.js';
import { faultAt } from '../edit/result.js';
import { md5Of } from '../edit/transfer.js';
import { listNames } from '../fs/listing.js';
import { childOf, comparePaths } from '../fs/paths.js';
import { expandPath } from '../fs/resolve-path.js';

/** A folder's content, sorted. A symbolic link counts as what it leads to. */
export interface FolderListing {
  entries: string[];
  files: string[];
  folders: string[];
  counts: { entries: number; files: number; folders: number };
}

/** Lists a folder by names, or by absolute paths. Gives undefined for what is no folder. */
export async function listFolder(
  folder: string,
  { absolute = false }: { absolute?: boolean } = {},
): Promise<FolderListing | undefined> {
  const path = expandPath(folder);
  if (!(await follow(path))?.isDirectory()) return undefined;
  let names: string[];
  try {
    names = listNames(path).sort(comparePaths);
  } catch (error) {
    throw faultAt(path, error);
  }
  const kinds = await Promise.all(names.map((name) => follow(childOf(path, name))));
  const entries = absolute ? names.map((name) => childOf(path, name)) : names;
  const files = entries.filter((_, at) => kinds[at]?.isFile());
  const folders = entries.filter((_, at) => kinds[at]?.isDirectory());
  const counts = { entries: entries.length, files: files.length, folders: folders.length };
  return { entries, files, folders, counts };
}

/** The MD5 of a file's content, in hexadecimal. Gives undefined for what is no regular file. */
export async function md5(file: string): Promise<string | undefined> {
  const path = expandPath(file);
  if (!(await follow(path))?.isFile()) return undefined;
  return md5Of(path).catch((error: unknown) => Promise.reject(faultAt(path, error)));
}
