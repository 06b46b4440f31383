import { codeOf } from '../model/errors.js';
import { libcCall } from '../model/io/libc.js';

const mallocTrim = libcCall('int malloc_trim(size_t pad)');

/** glibc keeps what a large scan has freed, unless it is asked to give it back. */
export function releaseMemory(): void {
  try {
    mallocTrim(0);
  } catch (error) {
    // Other C libraries have no such function, and need none.
    if (codeOf(error)) throw error;
  }
}
