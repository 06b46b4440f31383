/** Puts a copy without free pages in the place of an LMDB file. Its readers keep the old one. */
import { chmodSync, chownSync, statSync } from 'node:fs';
import { withoutNativeStderr } from '../../fs/native-stderr.js';
import { MetamineError } from '../../model/errors.js';
import { writeFailure } from './environment.js';
import type { Environment } from './environment.js';
import { draftOf, freeBytesAt, lockFileOf, removeDraft, replaceWithDraft } from './files.js';
import { noteHealth } from './health.js';
import { openFile, openTable } from './open-file.js';
import type { RootDatabase } from './open-file.js';
import { usageOf } from './usage.js';

const MB = 2 ** 20;

/** Throws unless the disk has room for the copy. */
export function requireRoomToCompact(environment: Environment<string>): void {
  const { file } = environment;
  removeDraft(file);
  const lacking = usageOf(environment).usedBytes + MB - freeBytesAt(file);
  if (lacking <= 0) return;
  throw new MetamineError(
    'IO',
    `cannot compact ${file}: its disk lacks ${Math.ceil(lacking / MB)} MB for the copy; free that much and try again`,
  );
}

/** Each table's name and number of rows. */
function rowsOf(root: RootDatabase): string {
  const count = (name: string): number =>
    (openTable(root, name).getStats() as { entryCount: number }).entryCount;
  return [...root.getKeys()].map((name) => `${String(name)} ${count(String(name))}`).join();
}

/**
 * A copy has no list of free pages, and lmdb aborts the process if the first entry of that list is
 * longer than a page. A small commit makes a short one.
 */
function startFreeList(root: RootDatabase): void {
  const [meta, key] = [openTable(root, 'meta'), Buffer.from('format')];
  const format = meta.get(key) as Buffer;
  withoutNativeStderr(() => root.transactionSync(() => void meta.putSync(key, format)));
}

/** An admin may have opened the index to a group. */
function copyAccess(from: string, to: string): void {
  const { mode, uid, gid } = statSync(from);
  const isRoot = process.geteuid?.() === 0;
  if (isRoot || process.getgroups?.().includes(gid)) chownSync(to, isRoot ? uid : -1, gid);
  chmodSync(to, mode);
}

/** Nothing may write the file meanwhile, or through `environment` afterwards. */
export async function compact(environment: Environment<string>): Promise<void> {
  const { file, root } = environment;
  const draft = draftOf(file);
  requireRoomToCompact(environment);
  try {
    await root.backup(draft, true);
    const copy = openFile(draft, false);
    try {
      startFreeList(copy);
      if (rowsOf(copy) !== rowsOf(root)) throw new Error('the copy differs from it');
      copyAccess(file, draft);
      copyAccess(lockFileOf(file), lockFileOf(draft));
      // While the copy is open, nobody can set up its lock file for the old file.
      replaceWithDraft(file);
      noteHealth(file);
    } finally {
      await copy.close();
    }
  } catch (error) {
    const failure = error instanceof MetamineError ? error : writeFailure(draft, error);
    removeDraft(file);
    throw failure;
  }
}
