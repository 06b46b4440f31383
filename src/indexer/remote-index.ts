import { MountTable } from '../fs/mount-table.js';
import { realPathOf } from '../fs/resolve-path.js';

/** The warning for an index on a network file system, which LMDB does not support. */
export function remoteIndexWarning(index: string): string | undefined {
  const { isRemote, type } = new MountTable().holding(realPathOf(index));
  return isRemote
    ? `the index ${index} is on a network file system (${type}), where it can be damaged`
    : undefined;
}

export const REMOTE_INDEX_REMEDY = 'move it to a local disk, and name that with --index';
