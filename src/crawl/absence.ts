/** Tells a drive that is away from a folder whose files were deleted. */
import { codeOf, isSystemError } from '../model/errors.js';
import { NotAnswering } from '../workers/disk/disk-thread.js';
import type { Disks } from '../workers/disk/disks.js';

/**
 * Why a folder is out of reach: nothing is at its path, an empty folder stands in for it, its drive
 * is not mounted, its mount does not answer, this process may not enter it, or it gives an error.
 */
export type Absence = 'missing' | 'empty' | 'unmounted' | 'silent' | 'denied' | 'failing';

/** A root, or a mount point inside one, that is out of reach. */
export interface OutOfReach {
  path: string;
  cause: Absence;
}

export interface KnownFolder {
  path: string;
  identity: string;
  /** Where its file system was mounted. */
  mountPoint?: string;
}

/** Why the folder that had this identity is out of reach. The same folder, emptied, is not. */
export async function absenceOf(
  disks: Disks,
  { path, identity, mountPoint }: KnownFolder,
): Promise<Absence | undefined> {
  try {
    await disks.check([path]);
    const facts = await disks.call(path, 'folderFacts', path, identity);
    if (!facts?.isFolder) return 'missing';
    if (!facts.standIn) return undefined;
    // A Btrfs subvolume has a device of its own, but is in no mount table.
    const isMounted =
      mountPoint === undefined ||
      facts.standIn.isOnOwnDevice ||
      disks.readMounts().isMounted(mountPoint);
    if (!isMounted) return 'unmounted';
    return facts.standIn.isEmpty ? 'empty' : undefined;
  } catch (error) {
    if (error instanceof NotAnswering) return 'silent';
    if (!isSystemError(error)) throw error;
    return codeOf(error) === 'EACCES' ? 'denied' : 'failing';
  }
}
