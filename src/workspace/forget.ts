import { isWithin } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import type { ForgetResult } from '../indexer/jobs.js';
import { finishStores } from './writer.js';
import type { Writer, WriterOptions } from './writer.js';

/** `roots` are those of the config. */
export async function forget(
  writer: Writer,
  roots: readonly string[],
  folder: string,
  options: WriterOptions,
): Promise<ForgetResult> {
  const path = expandPath(folder);
  const forgotten = await writer.run(
    { command: 'forget', folder: path },
    options,
    async (indexer) => {
      const { forgetFolder } = await import('../indexer/jobs.js');
      const result = await forgetFolder(indexer, path);
      return { ...result, storeErrors: await finishStores(indexer, options.signal) };
    },
  );
  // A scan takes the config's roots whether or not the index knows them.
  const configured = roots.map(realPathOf).find((root) => isWithin(forgotten.folder, root));
  return { ...forgotten, stillIn: forgotten.stillIn ?? configured };
}
