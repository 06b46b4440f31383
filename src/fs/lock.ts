import { setTimeout } from 'node:timers/promises';
import { codeOf } from '../model/errors.js';
import { libcCall } from './libc.js';

const flock = libcCall('int flock(int fd, int operation)');
const LOCK_EX = 2;
const LOCK_NB = 4;

/**
 * Takes the exclusive lock of an open file or folder if it is free. Closing the descriptor releases
 * it, and so does the kernel when the process dies, so a lock is never stale.
 */
export function tryLock(fd: number): boolean {
  try {
    flock(fd, LOCK_EX | LOCK_NB);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return false;
    throw error;
  }
}

/** Waits for the lock without blocking the event loop. */
export async function lock(fd: number, signal?: AbortSignal): Promise<void> {
  for (let pause = 1; !tryLock(fd); pause = Math.min(pause * 2, 50)) {
    await setTimeout(pause * (0.5 + Math.random()), undefined, { signal });
  }
}
