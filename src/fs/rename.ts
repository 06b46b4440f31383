import { codeOf } from '../model/errors.js';
import { libcCall } from './libc.js';
import { pathToBytes } from './paths.js';

const renameat2 = libcCall('int renameat2(int, void *, int, void *, unsigned int)');
const AT_FDCWD = -100;
const FLAGS = { 'never replace': 1, exchange: 2 };

/** No code at all means that the C library lacks the function. */
const UNSUPPORTED = new Set([undefined, 'EINVAL', 'ENOSYS', 'ENOTSUP']);

/** The renames that Node lacks, each in one step. False where the system cannot, as on NFS or macOS. */
export function tryRename(from: string, to: string, how: keyof typeof FLAGS): boolean {
  try {
    renameat2(AT_FDCWD, pathToBytes(`${from}\0`), AT_FDCWD, pathToBytes(`${to}\0`), FLAGS[how]);
    return true;
  } catch (error) {
    if (UNSUPPORTED.has(codeOf(error))) return false;
    throw error;
  }
}
