/**
 * An LMDB file and its lock file belong together: those who read the old file keep the old lock file.
 * A draft takes their place in three renames. Once the second is done, whoever comes next does the third.
 */
import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { giveToFolderOwner } from '../../fs/owner.js';
import { codeOf } from '../../model/errors.js';

export const lockFileOf = (file: string): string => `${file}-lock`;
export const healthFileOf = (file: string): string => `${file}-seal`;
export const draftOf = (file: string): string => `${file}-new`;
const nextLockOf = (file: string): string => `${file}-next-lock`;

export function identityOf(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats && `${stats.dev}/${stats.ino}`;
}

/** On the disk that holds the file. Infinity where the file system does not tell. */
export function freeBytesAt(file: string): number {
  const { bavail, bsize, blocks } = statfsSync(dirname(file));
  return blocks > 0 ? bavail * bsize : Infinity;
}

function sync(path: string): void {
  const fd = openSync(path, 'r');
  try {
    fsyncSync(fd);
  } catch (error) {
    // Some file systems cannot sync a folder.
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'ENOTSUP') throw error;
  } finally {
    closeSync(fd);
  }
}

/** Gives a file that has just been replaced its own lock file, if it still lacks that. */
export function finishReplacing(file: string): void {
  if (!existsSync(nextLockOf(file)) || existsSync(draftOf(file))) return;
  try {
    renameSync(nextLockOf(file), lockFileOf(file));
  } catch (error) {
    // Another was first, or this process may not write here and so uses no lock file.
    if (!['ENOENT', 'EROFS', 'EACCES'].includes(codeOf(error) ?? '')) throw error;
  }
}

export function removeDraft(file: string): void {
  finishReplacing(file);
  const draft = draftOf(file);
  for (const path of [nextLockOf(file), draft, lockFileOf(draft), healthFileOf(draft)])
    rmSync(path, { force: true });
}

/** Makes the draft the file, durably. Whoever has either open keeps it. */
export function replaceWithDraft(file: string): void {
  const draft = draftOf(file);
  giveToFolderOwner(draft);
  sync(draft);
  renameSync(lockFileOf(draft), nextLockOf(file));
  renameSync(draft, file);
  finishReplacing(file);
  rmSync(healthFileOf(draft), { force: true });
  sync(dirname(file));
}

/** Makes the name of a new index folder durable, if its parent can be read. */
export function syncFolderName(folder: string): void {
  try {
    sync(dirname(folder));
  } catch (error) {
    if (codeOf(error) !== 'EACCES') throw error;
  }
}
