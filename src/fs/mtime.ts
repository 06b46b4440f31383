import { libcCall } from './libc.js';

const futimens = libcCall('int futimens(int fd, void *times)');
const UTIME_OMIT = process.platform === 'darwin' ? -2n : 2n ** 30n - 2n;
const SECOND = 1_000_000_000n;

/** Sets a file's modification time to the nanosecond, where Node would round it. */
export function setMtime(fd: number, nanoseconds: bigint): void {
  const fraction = ((nanoseconds % SECOND) + SECOND) % SECOND;
  const times = BigInt64Array.of(0n, UTIME_OMIT, (nanoseconds - fraction) / SECOND, fraction);
  futimens(fd, Buffer.from(times.buffer));
}
