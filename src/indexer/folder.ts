/** The files of an index folder, and the lock that lets one process write the index. */
import {
  chmodSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { giveToFolderOwner } from '../fs/owner.js';
import { TEXT_CACHE_NAMES } from '../fulltext/cache/names.js';
import { codeOf, MetamineError, reasonOf } from '../model/errors.js';
import { PREVIEWS_NAME } from '../preview/folder.js';

const lockFileOf = (index: string): string => join(index, 'writer.lock');
export const journalFileOf = (index: string): string => join(index, 'writer.flights');
export const scratchOf = (index: string): string => join(index, 'writer.scratch');
export const SOCKET_NAME = 'control.sock';
export const EDIT_JOURNAL_NAME = 'edit-journal';
export const SERVE_SECRET_NAME = 'serve.secret';
export const SERVE_LINK_NAME = 'serve.html';

/** Every name that metamine gives to something in an index folder. */
export const OWN_NAMES = [
  ...['index.mdb', 'kept.mdb'].flatMap((file) =>
    ['', '-lock', '-seal', '-new', '-new-lock', '-new-seal', '-next-lock'].map((end) => file + end),
  ),
  ...['roots.json', 'writer.lock', 'writer.flights', 'writer.scratch', SOCKET_NAME],
  EDIT_JOURNAL_NAME,
  PREVIEWS_NAME,
  ...TEXT_CACHE_NAMES,
  SERVE_SECRET_NAME,
  SERVE_LINK_NAME,
];

/** Makes the index folder, private to its user. A folder that holds other things keeps its mode. */
export function prepareFolder(index: string): void {
  // LMDB takes its path as text.
  if (!index.isWellFormed())
    throw new MetamineError('USAGE', `the path of an index folder must be valid UTF-8: ${index}`);
  try {
    const isNew = mkdirSync(index, { recursive: true, mode: 0o700 }) !== undefined;
    if (!isNew && readdirSync(index).length === 0) chmodSync(index, 0o700);
  } catch (error) {
    if (codeOf(error) === 'EPERM') return;
    throw new MetamineError('IO', `cannot make the index folder ${index}: ${reasonOf(error)}`, {
      cause: error,
    });
  }
}

/** Leaves the index usable by its owner after root has written to it. */
export function giveIndexToOwner(index: string): void {
  for (const name of OWN_NAMES) giveToFolderOwner(join(index, name));
}

/** Who holds the lock, as they described themselves. */
export function holderOf(index: string): string {
  return readFileSync(lockFileOf(index), 'utf8').trim() || 'another process';
}

/** Takes the writer's lock if it is free, and gives the function that releases it. */
async function tryWriterLock(index: string, role: string): Promise<(() => void) | undefined> {
  const { tryLock } = await import('../fs/lock.js');
  prepareFolder(index);
  let fd: number | undefined;
  try {
    const held = (fd = openSync(lockFileOf(index), constants.O_RDWR | constants.O_CREAT, 0o600));
    giveIndexToOwner(index);
    if (!tryLock(held)) return void closeSync(held);
    writeSync(held, `metamine ${role} (process ${process.pid})`.padEnd(80), 0);
    return () => (giveIndexToOwner(index), closeSync(held));
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    throw new MetamineError('IO', `cannot write to the index folder ${index}: ${reasonOf(error)}`, {
      cause: error,
    });
  }
}

/** A daemon holds the lock for a moment before it listens, which is not worth a message. */
const QUIET_TRIES = 3;

/** Waits for the writer's lock, unless `askDaemon`, which is called before each try, gets an answer. */
export async function lockOrAsk<Answer>(
  index: string,
  role: string,
  { signal, onWait }: { signal?: AbortSignal; onWait?: (holder: string) => void },
  askDaemon: () => Promise<Answer | undefined>,
): Promise<{ release: () => void } | { answer: Answer }> {
  for (let tries = 0; ; tries++) {
    signal?.throwIfAborted();
    const answer = await askDaemon().catch((error: unknown) => {
      // Every request may be repeated, so a daemon that stops leaves the job to us.
      if (codeOf(error) !== 'NO_DAEMON') throw error;
    });
    if (answer) return { answer };
    const release = await tryWriterLock(index, role);
    if (release) return { release };
    if (tries === QUIET_TRIES) onWait?.(holderOf(index));
    await setTimeout(Math.min(10 * (tries + 1), 100));
  }
}
