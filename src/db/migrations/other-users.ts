import { libcCall } from '../../fs/libc.js';

const fcntl = libcCall('int fcntl(int fd, int command, ...)');

/** The constants, and where the members of `struct flock` lie, on 64-bit systems. */
const { F_GETLK, F_WRLCK, F_UNLCK, TYPE, LENGTH, PID } =
  process.platform === 'darwin'
    ? { F_GETLK: 7, F_WRLCK: 3, F_UNLCK: 2, TYPE: 20, LENGTH: 8, PID: 16 }
    : { F_GETLK: 5, F_WRLCK: 1, F_UNLCK: 2, TYPE: 0, LENGTH: 16, PID: 24 };

/**
 * Names another process that has an LMDB file open, if there is one. Each holds a shared lock on the
 * first byte of the lock file, of which `fd` is a descriptor. Closing any such descriptor drops this
 * process's own locks, so it must outlive the LMDB handle.
 */
export function otherUserOf(fd: number): string | undefined {
  const lock = Buffer.alloc(32);
  lock.writeInt16LE(F_WRLCK, TYPE);
  lock.writeBigInt64LE(1n, LENGTH);
  fcntl(fd, F_GETLK, 'void *', lock);
  if (lock.readInt16LE(TYPE) === F_UNLCK) return undefined;
  const pid = lock.readInt32LE(PID);
  return pid > 0 ? `process ${pid}` : 'a process in another container';
}
