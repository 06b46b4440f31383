import { libcCall } from '../fs/libc.js';
import { codeOf } from '../model/errors.js';

const mallocTrim = libcCall('int malloc_trim(size_t pad)');

/** The one way to ask for a full collection that needs no flag. The session opens no port. */
async function collectGarbage(): Promise<void> {
  if (!process.features.inspector) return;
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage').finally(() => session.disconnect());
}

/** V8 and glibc both keep what a large scan has freed, some 50 MB, unless they are asked to give it back. */
export async function releaseMemory(): Promise<void> {
  await collectGarbage();
  try {
    mallocTrim(0);
  } catch (error) {
    // Other C libraries have no such function, and need none.
    if (codeOf(error)) throw error;
  }
}
