import { lchownSync, lstatSync, statSync } from 'node:fs';
import { isSystemError } from '../model/errors.js';
import { folderOf, osPath } from './paths.js';

/**
 * Gives what root has made in another user's folder to that user, who could not open it otherwise.
 * It follows no link, and leaves a file with further names alone: the user could have planted either.
 */
export function giveToFolderOwner(path: string): void {
  if (process.geteuid?.() !== 0) return;
  try {
    const { uid, gid } = statSync(osPath(folderOf(path)));
    const stats = uid === 0 ? undefined : lstatSync(osPath(path));
    if (stats?.uid === 0 && (stats.nlink === 1 || stats.isDirectory()))
      lchownSync(osPath(path), uid, gid);
  } catch (error) {
    // Nothing is there, or the file system has no owners to change.
    if (!isSystemError(error)) throw error;
  }
}
