import type { Watch, WatchOptions } from '../daemon/daemon.js';

/**
 * Keeps the index and the stores current until `close()`. With no folders it takes the config's
 * roots, else those of earlier scans. It resolves once it is running; `sync()` waits for the first scan.
 */
export async function watch(
  folders: string | readonly string[] = [],
  options: WatchOptions = {},
): Promise<Watch> {
  const { Daemon } = await import('../daemon/daemon.js');
  return Daemon.start([folders].flat(), options);
}
