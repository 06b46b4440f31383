import { join } from 'node:path';
import { statusOf } from '../fs/listing.js';
import { SOCKET_NAME } from '../indexer/folder.js';
import { isSystemError } from '../model/errors.js';

const NAMES = ['writer.lock', 'index.mdb', 'kept.mdb', SOCKET_NAME];

export interface IndexFiles {
  firstLost(): string | undefined;
  /** Passes over the index file while `replace` puts another in its place. */
  replacing<Result>(replace: () => Promise<Result>): Promise<Result>;
}

/** Notes which files an open index consists of. The kept values count from when they are first seen. */
export function indexFilesOf(index: string): IndexFiles {
  const inodes = new Map<string, number>();
  let isReplacing = false;
  const isLost = (path: string): boolean => {
    const [before, now] = [inodes.get(path), statusOf(path)?.ino];
    if (before === undefined && now !== undefined) inodes.set(path, now);
    return before !== undefined && before !== now;
  };
  const firstLost = (): string | undefined => {
    try {
      const names = NAMES.filter((name) => !isReplacing || name !== 'index.mdb');
      return names.map((name) => join(index, name)).find(isLost);
    } catch (error) {
      // A folder that cannot be entered may still be there, and a write that fails says so.
      if (!isSystemError(error)) throw error;
      return undefined;
    }
  };
  const replacing: IndexFiles['replacing'] = (replace) => {
    isReplacing = true;
    return replace().finally(() => {
      isReplacing = false;
      inodes.delete(join(index, 'index.mdb'));
      firstLost();
    });
  };
  firstLost();
  return { firstLost, replacing };
}
