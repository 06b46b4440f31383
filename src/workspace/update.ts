import { indexFolderOf } from '../config/config.js';
import { hasIndex } from '../db/reader.js';
import { moveKeptValues } from '../indexer/apply-moves.js';
import type { Move } from '../indexer/apply-moves.js';
import { asWriter } from './writer.js';
import type { WriterOptions } from './writer.js';

/**
 * Makes the index current for files or folders that were just changed, made, moved or removed, and
 * for every change to kept values. The paths are absolute, with links resolved. Those outside
 * the roots are passed over, and no index is made where there is none. Stores follow at their next turn.
 */
export async function updateIndex(
  changed: readonly string[],
  options: WriterOptions & { moves?: Move[] } = {},
): Promise<void> {
  const index = indexFolderOf(options);
  const { moves, signal } = options;
  await moveKeptValues(index, moves ?? []);
  if (!hasIndex(index)) return;
  const paths = [...changed, ...(moves ?? []).flatMap(({ from, to }) => [from, to])];
  await asWriter({ command: 'update', paths, moves }, options, async (indexer) => {
    await (
      await indexer.reconcile(paths, { signal, moves })
    ).done;
  });
}
