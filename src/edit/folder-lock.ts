/** Edits and moves in one folder take turns. A file's own lock would not outlast a swap. */
import { lstat, open, readdir, rm } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { indexFolderOf } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { lock, openToLock, tryLock } from '../fs/lock.js';
import { childOf, folderOf, osPath } from '../fs/paths.js';
import { isDraftName } from '../fs/replace-file.js';
import { realPathOf } from '../fs/resolve-path.js';
import { isSystemError } from '../model/errors.js';

/** A draft in use is locked, or belongs to whoever has the folder's lock. */
async function clearDraft(path: string): Promise<void> {
  const handle = await openToLock(path);
  try {
    if (tryLock(handle.fd) && (await handle.stat()).ino === (await lstat(osPath(path))).ino)
      await rm(osPath(path), { recursive: true });
  } finally {
    await handle.close();
  }
}

/** Removes what a killed process left in a folder. */
async function clearDrafts(folder: string): Promise<void> {
  for (const name of (await readdir(osPath(folder))).filter(isDraftName)) {
    // Another user's draft, or one that was just swapped in, is no obstacle.
    await clearDraft(childOf(folder, name)).catch((error: unknown) => {
      if (!isSystemError(error)) throw error;
    });
  }
}

export interface LockOptions extends IndexOptions {
  dryRun?: boolean;
  signal?: AbortSignal;
}

export async function inFolders<Result>(
  folders: readonly string[],
  options: LockOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  if (options.dryRun) return work();
  // The index folder's own lock guards the making of its databases.
  const index = realPathOf(indexFolderOf(options));
  const locked = folders.map((folder) => (folder === index ? folderOf(folder) : folder));
  const handles: FileHandle[] = [];
  try {
    // Two paths may lead to one folder, whose second lock would never come.
    const byIdentity = new Map<string, number>();
    for (const folder of locked) {
      const handle = await open(osPath(folder), 'r');
      handles.push(handle);
      const { dev, ino } = await handle.stat({ bigint: true });
      byIdentity.set(`${dev} ${ino}`, handle.fd);
    }
    // All take their locks in one order, so none waits in a circle.
    for (const [, fd] of [...byIdentity].sort()) await lock(fd, options.signal);
    for (const folder of new Set(folders)) await clearDrafts(folder);
    return await work();
  } finally {
    for (const handle of handles) await handle.close();
  }
}
