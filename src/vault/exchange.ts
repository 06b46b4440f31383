import { codeOf } from '../model/errors.js';
import { libcCall } from '../model/io/libc.js';
import { pathToBytes } from '../model/paths.js';

const renameat2 = libcCall('int renameat2(int, void *, int, void *, unsigned int)');
const AT_FDCWD = -100;
const RENAME_EXCHANGE = 2;
/** No code at all means that the C library lacks the function. */
const UNSUPPORTED = new Set([undefined, 'EINVAL', 'ENOSYS', 'ENOTSUP']);

/** Makes two folders trade places in one step. False where the system cannot, as on NFS or macOS. */
export function exchange(a: string, b: string): boolean {
  try {
    renameat2(AT_FDCWD, pathToBytes(`${a}\0`), AT_FDCWD, pathToBytes(`${b}\0`), RENAME_EXCHANGE);
    return true;
  } catch (error) {
    if (UNSUPPORTED.has(codeOf(error))) return false;
    throw error;
  }
}
