import { existsSync } from 'node:fs';
import { indexFileOf } from '../../stores/lmdb/database.js';
import { indexFolderOf } from '../config/config.js';
import { asWriter } from './writer.js';
import type { WriterOptions } from './writer.js';

/**
 * Makes the index current for files or folders that were just changed, made, moved or removed, and
 * for every change to index-only values. The paths are absolute, with links resolved. Those outside
 * the roots are passed over, and with no index nothing happens. Stores follow at their next turn.
 */
export async function updateIndex(
  paths: readonly string[],
  options: WriterOptions = {},
): Promise<void> {
  if (!existsSync(indexFileOf(indexFolderOf(options)))) return;
  await asWriter({ command: 'update', paths: [...paths] }, options, async (indexer) => {
    await (
      await indexer.reconcile(paths, { signal: options.signal })
    ).done;
  });
}
