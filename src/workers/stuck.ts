/** A thread in a system call that never returns cannot be ended, and Node waits for it on exit. */
import { setTimeout } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';

const PATIENCE_MS = 1000;

/** Waits for threads that were told to end. Those that do not are kept from holding the process. */
export async function awaitEnd(threads: ReadonlySet<Worker>): Promise<void> {
  const ended = Promise.all(
    [...threads].map((thread) => new Promise((end) => thread.once('exit', end))),
  );
  if (await Promise.race([ended, setTimeout(PATIENCE_MS, false, { ref: false })])) return;
  for (const thread of threads) thread.unref();
  const { libcCall } = await import('../fs/libc.js');
  const leave = (code: number): unknown => libcCall('int _exit(int status)')(code);
  process.on('exit', leave);
  void ended.then(() => process.off('exit', leave));
}
