/** The one way that metamine replaces a file: write beside it, sync, rename, sync the folder. */
import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import type { Stats } from 'node:fs';
import { lstat, open, realpath, rename, rm } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { resolve } from 'node:path';
import { codeOf, isMissing, MetamineError } from '../model/errors.js';
import { lock, openToLock } from './lock.js';
import { childOf, folderOf, nameOf, osPath, pathFromBytes, pathToBytes } from './paths.js';
import { getXattr, listXattrs, removeXattr, setXattr } from './xattr.js';

const { O_CREAT, O_EXCL, O_NONBLOCK, O_RDONLY, O_RDWR } = constants;

/** The file that will take the target's place. */
export interface Draft {
  readonly handle: FileHandle;
  readonly path: string;
  /** The file to be replaced, with symbolic links resolved. */
  readonly target: string;
}

export async function syncFolder(folder: string): Promise<void> {
  const handle = await open(osPath(folder), 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Gives undefined where the operation finds nothing at its path. */
export async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** A target always has the same hidden draft, so the next write clears what a crash left. */
export function draftPathOf(target: string): string {
  const hash = createHash('sha256')
    .update(pathToBytes(nameOf(target)))
    .digest('hex');
  return childOf(folderOf(target), `.metamine-${hash.slice(0, 16)}.tmp`);
}

export const isDraftName = (name: string): boolean => /^\.metamine-[0-9a-f]{16}\.tmp$/.test(name);

/** Creates the draft and locks it, which makes writers of one target take turns. */
async function claimDraft(path: string, mode: number): Promise<FileHandle> {
  for (;;) {
    let fresh = true;
    const handle = await open(osPath(path), O_RDWR | O_CREAT | O_EXCL, mode).catch(
      (error: unknown) => {
        if (codeOf(error) !== 'EEXIST') throw error;
        fresh = false;
        return unlessMissing(openToLock(path));
      },
    );
    if (!handle) continue;
    try {
      await lock(handle.fd);
      const current = await unlessMissing(lstat(osPath(path)));
      const stillThere = current?.ino === (await handle.stat()).ino;
      if (stillThere && fresh) return handle;
      if (stillThere) await rm(osPath(path));
    } catch (error) {
      await handle.close();
      throw error;
    }
    await handle.close();
  }
}

/** Gives `to` the owner, extended attributes and mode of the file at `from`. */
export async function copyAttributes(from: string, to: FileHandle): Promise<void> {
  const source = await open(osPath(from), O_RDONLY | O_NONBLOCK);
  try {
    const [old, fresh] = [await source.stat(), await to.stat()];
    if (old.uid !== fresh.uid || old.gid !== fresh.gid) await to.chown(old.uid, old.gid);
    const names = listXattrs(source.fd);
    // A new file inherits the default ACL of its folder, which would open it to more users.
    for (const name of listXattrs(to.fd))
      if (name.startsWith('system.posix_acl_') && !names.includes(name)) removeXattr(to.fd, name);
    for (const name of names) {
      const value = getXattr(source.fd, name);
      if (value && !getXattr(to.fd, name)?.equals(value)) setXattr(to.fd, name, value);
    }
    await to.chmod(old.mode & 0o7777);
  } finally {
    await source.close();
  }
}

const versionOf = (stats?: Stats): string =>
  stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';

/**
 * Replaces or creates `file` with what `write` puts into the draft, keeping mode, owner and
 * extended attributes. After a crash or a full disk the file is the old or the new one, whole.
 * Writers of one file take turns, so `write` may read it; a change by anyone else meanwhile throws.
 * If `write` returns false, the file is left alone, and so is the result.
 */
export async function replaceFile(
  file: string,
  write: (draft: Draft) => Promise<boolean | undefined> | Promise<void>,
  newFileMode = 0o666,
): Promise<boolean> {
  const real = await unlessMissing(realpath(osPath(file), 'buffer'));
  const target = real ? pathFromBytes(real) : resolve(file);
  const path = draftPathOf(target);
  const handle = await claimDraft(path, real ? 0o600 : newFileMode);
  let renamed = false;
  try {
    const before = await unlessMissing(lstat(osPath(target)));
    if (before && !before.isFile()) {
      const kind = before.isSymbolicLink() ? 'a symbolic link to nothing' : 'not a regular file';
      throw new MetamineError('BAD_INPUT', `${file} is ${kind}`);
    }
    if ((await write({ handle, path, target })) === false) return false;
    if (before) await copyAttributes(target, handle);
    await handle.sync();
    if (versionOf(await unlessMissing(lstat(osPath(target)))) !== versionOf(before)) {
      throw new MetamineError(
        'CONFLICT',
        `${file} was changed by another program meanwhile; try again`,
      );
    }
    await rename(osPath(path), osPath(target));
    renamed = true;
    await syncFolder(folderOf(target));
    return true;
  } finally {
    if (!renamed) await rm(osPath(path), { force: true });
    await handle.close();
  }
}
