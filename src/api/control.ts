import { indexFolderOf } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { askDaemon } from '../daemon/client.js';
import { MetamineError } from '../model/errors.js';

async function tell(command: 'sync' | 'pause' | 'resume', location: IndexOptions): Promise<void> {
  const index = indexFolderOf(location);
  if (await askDaemon(index, { command })) return;
  const otherwise = command === 'sync' ? '; without one, use: metamine scan' : '';
  throw new MetamineError(
    'NO_DAEMON',
    `no daemon is running on the index ${index}; start one with: metamine watch${otherwise}`,
  );
}

/** Resolves once the running daemon has put every change made before the call into the index and the stores. */
export function sync(location: IndexOptions = {}): Promise<void> {
  return tell('sync', location);
}

/** Stops the running daemon from mining. It still notes changes, and still does what it is asked to. */
export function pause(location: IndexOptions = {}): Promise<void> {
  return tell('pause', location);
}

/** Lets a paused daemon go on. */
export function resume(location: IndexOptions = {}): Promise<void> {
  return tell('resume', location);
}
