import { existsSync, readFileSync } from 'node:fs';
import { libcCall } from './libc.js';

/** A limit of this process in bytes, by its name in /proc/self/limits. Infinity if there is none. */
export function limitOf(name: 'address space' | 'file size'): number {
  const file = '/proc/self/limits';
  const limits = existsSync(file) ? readFileSync(file, 'latin1') : '';
  return Number(new RegExp(`^Max ${name} +(\\d+)`, 'm').exec(limits)?.[1] ?? Infinity);
}

const mallopt = libcCall('int mallopt(int parameter, int value)');
const M_ARENA_MAX = -8;

/**
 * glibc reserves 64 MB for each thread for as long as it can. Under `ulimit -v` that leaves none for
 * the next worker, and V8 then ends the process.
 */
export function spareAddressSpace(): void {
  if (limitOf('address space') === Infinity) return;
  try {
    mallopt(M_ARENA_MAX, 2);
  } catch {
    // Other C libraries have neither the call nor the habit.
  }
}
