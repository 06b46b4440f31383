import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { codeOf } from '../model/errors.js';
import { libcCall } from './libc.js';
import { osPath } from './paths.js';

const flock = libcCall('int flock(int fd, int operation)');
const LOCK_SH = 1;
const LOCK_EX = 2;
const LOCK_NB = 4;

const { O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_RDWR } = constants;
const NOT_WRITABLE = ['EACCES', 'EPERM', 'EROFS', 'EISDIR', 'ETXTBSY'];

function take(fd: number, kind: number): boolean {
  try {
    flock(fd, kind | LOCK_NB);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return false;
    throw error;
  }
}

/**
 * Takes the exclusive lock of an open file or folder if it is free. Closing the descriptor releases
 * it, and so does the kernel when the process dies, so a lock is never stale. NFS gives a file that
 * is open only for reading no more than the shared lock, which still keeps out all who can write it.
 */
export function tryLock(fd: number): boolean {
  try {
    return take(fd, LOCK_EX);
  } catch (error) {
    if (codeOf(error) !== 'EBADF') throw error;
    return take(fd, LOCK_SH);
  }
}

/** Whether another descriptor has the exclusive lock. Close this one soon, as it keeps that out. */
export const isLocked = (fd: number): boolean => !take(fd, LOCK_SH);

/** Waits for the lock without blocking the event loop. */
export async function lock(fd: number, signal?: AbortSignal): Promise<void> {
  for (let pause = 1; !tryLock(fd); pause = Math.min(pause * 2, 50)) {
    await setTimeout(pause * (0.5 + Math.random()), undefined, { signal });
  }
}

/** Opens what is at a path in order to lock it: for writing where that is allowed, as NFS needs. */
export function openToLock(path: string): Promise<FileHandle> {
  const flags = O_NOFOLLOW | O_NONBLOCK;
  return open(osPath(path), O_RDWR | flags).catch((error: unknown) => {
    if (!NOT_WRITABLE.includes(codeOf(error) ?? '')) throw error;
    return open(osPath(path), O_RDONLY | flags);
  });
}
