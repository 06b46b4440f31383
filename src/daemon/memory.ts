import { libcCall } from '../fs/libc.js';
import { codeOf } from '../model/errors.js';
import { collectGarbage } from '../workers/collect-garbage.js';
import type { Disks } from '../workers/disk/disks.js';

const mallocTrim = libcCall('int malloc_trim(size_t pad)');

/** V8 and glibc both keep what a large scan has freed, some 50 MB, unless they are asked to give it back. */
export async function releaseMemory(disks: Disks): Promise<void> {
  await Promise.all([collectGarbage(), disks.inEachThread('collectGarbage')]);
  try {
    mallocTrim(0);
  } catch (error) {
    // Other C libraries have no such function, and need none.
    if (codeOf(error)) throw error;
  }
}
