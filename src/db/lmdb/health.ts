/**
 * LMDB answers a damaged file with SIGBUS, not an exception. So a health note beside the file notes how
 * its last writer left it, and a file that differs is first read through by a process of its own.
 */
import { closeSync, constants, openSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { libcCall } from '../../fs/libc.js';
import { giveToFolderOwner } from '../../fs/owner.js';
import { codeOf, isSystemError, MetamineError, reasonOf } from '../../model/errors.js';
import { healthFileOf } from './files.js';

/** A check for reading takes no lock, and so cannot vouch for the list of free pages that a writer needs. */
export type Access = 'read' | 'write';

const flock = libcCall('int flock(int fd, int operation)');
const [LOCK_SH, LOCK_EX, LOCK_NB] = [1, 2, 4];

function stateOf(file: string): string {
  const { ino, size, ctimeMs } = statSync(file);
  return `${ino}/${size}/${ctimeMs}`;
}

/** Notes the file's present state. Only older versions look at the id of the `writer`. */
export function noteHealth(file: string, writer = 0, access: Access = 'write'): void {
  try {
    // Overwritten in place, which also works on a full disk.
    const flag = (constants.O_WRONLY | constants.O_CREAT) as unknown as string;
    writeFileSync(healthFileOf(file), `${writer} ${stateOf(file)} ${access} `.padEnd(100), {
      flag,
      mode: 0o600,
    });
    giveToFolderOwner(healthFileOf(file));
  } catch (error) {
    // A note that cannot be written only costs the next reader a check.
    if (!isSystemError(error)) throw error;
  }
}

/** A descriptor of the note that holds this lock on it. Throws EAGAIN if another is in the way. */
function lockNote(file: string, kind: number): number {
  const fd = openSync(healthFileOf(file), 'r');
  try {
    flock(fd, kind | LOCK_NB);
    return fd;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

/**
 * A writer's hold on the health note. While it lasts, readers expect the file to change. It is a
 * lock, because a process id means nothing in another container.
 */
export class WriterNote {
  #fd: number | undefined;
  #file: string | undefined;

  get hasBegun(): boolean {
    return this.#file !== undefined;
  }

  update(file: string): void {
    noteHealth((this.#file = file), process.pid);
    try {
      this.#fd ??= lockNote(file, LOCK_SH);
    } catch (error) {
      // The next update tries again. Until then, a reader may make a needless check.
      if (!isSystemError(error)) throw error;
    }
  }

  /** `isOwn` is false if another file has taken the place of the one that was written. */
  end(isOwn = true): void {
    if (this.#file !== undefined && isOwn) noteHealth(this.#file);
    if (this.#fd !== undefined) closeSync(this.#fd);
    this.#fd = this.#file = undefined;
  }
}

function hasWriter(file: string): boolean {
  try {
    closeSync(lockNote(file, LOCK_EX));
    return false;
  } catch (error) {
    return codeOf(error) === 'EAGAIN';
  }
}

function isAsLeft(file: string, access: Access): boolean {
  try {
    const [writer, state = '', checked] = readFileSync(healthFileOf(file), 'latin1').split(' ');
    if (checked === 'read' && access === 'write') return false;
    if (state === stateOf(file)) return true;
    // A writer neither replaces nor shrinks its file.
    const [noted, now] = [state.split('/').map(Number), statSync(file)];
    const isGrowth = noted[0] === now.ino && now.size >= (noted[1] ?? Infinity);
    return isGrowth && Number(writer) > 0 && hasWriter(file);
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return false;
  }
}

function requireReadable(file: string): void {
  try {
    closeSync(openSync(file, 'r'));
  } catch (error) {
    throw new MetamineError('IO', `cannot read ${file}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Reads the whole file, whatever its note says, and leaves the note alone. */
export async function verify(file: string, access: Access): Promise<boolean> {
  requireReadable(file);
  if (statSync(file).size === 0) return false;
  return (await import('./verify.js')).readsWhole(file, access);
}

/** The checks under way, which concurrent calls share. */
const checks = new Map<string, Promise<boolean>>();

/** Whether the file can be opened without the risk of a crash. Throws if there is no telling. */
export async function isSound(file: string, access: Access): Promise<boolean> {
  requireReadable(file);
  if (isAsLeft(file, access)) return true;
  const key = `${access} ${stateOf(file)} ${file}`;
  const check = checks.get(key) ?? verify(file, access).finally(() => checks.delete(key));
  checks.set(key, check);
  if (!(await check)) return false;
  // A writer may have left a better note meanwhile.
  if (!isAsLeft(file, access)) noteHealth(file, 0, access);
  return true;
}
