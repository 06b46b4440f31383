import { lstatSync, opendirSync, readdirSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { isMissing, isSystemError } from '../model/errors.js';
import { osPath, pathFromBytes } from './paths.js';

/** A folder's names, with those that are not UTF-8 kept exact. */
export function listNames(folder: string): string[] {
  const names = readdirSync(osPath(folder));
  if (!names.some((name) => name.includes('\ufffd'))) return names;
  return readdirSync(osPath(folder), 'buffer').map(pathFromBytes);
}

/** On the usual file systems, a folder of this many bytes has tens of thousands of names. */
const LARGE_FOLDER = 2 ** 20;

/** Like `listNames`, but a large folder's come in any order: sorting is most of what they cost. */
export function listUnsorted(folder: string): string[] {
  if ((statusOf(folder)?.size ?? 0) < LARGE_FOLDER) return listNames(folder);
  const listing = opendirSync(osPath(folder), { bufferSize: 1024 });
  const names: string[] = [];
  try {
    for (let entry; (entry = listing.readSync());) {
      if (entry.name.includes('\ufffd')) return listNames(folder);
      names.push(entry.name);
    }
    return names;
  } catch {
    // Where a file system gives no types, Node looks each name up, and fails on one that has gone.
    return listNames(folder);
  } finally {
    listing.closeSync();
  }
}

const QUIETLY = { throwIfNoEntry: false } as const;

/** What is at a path itself, never behind a link; undefined if nothing is. */
export function statusOf(path: string): Stats | undefined {
  try {
    return lstatSync(osPath(path), QUIETLY);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** The regular file at a path, if there is one and it can be looked at. */
export function regularFileAt(path: string): Stats | undefined {
  try {
    const stats = statusOf(path);
    return stats?.isFile() ? stats : undefined;
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return undefined;
  }
}

/** Tells a folder from another that stands at its path, such as the mount point under a drive. */
export const identityOf = (stats: Stats): string => `${stats.ino}/${stats.birthtimeMs}`;

/**
 * When a file that changed at `ctime` can no longer change without its ctime showing it. The
 * kernel's clock ticks every 10 ms at most; FAT and some network file systems count in seconds.
 */
export function settledAt(ctime: number): number {
  return ctime + (ctime % 1000 === 0 ? 2010 : 12);
}
