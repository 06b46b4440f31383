import { loadConfig } from '../config/load.js';
import { isWithin } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import type { ForgetResult } from '../indexer/jobs.js';
import { readIndex } from '../workspace/reader.js';
import { asWriter, finishStores } from '../workspace/writer.js';
import type { WriterOptions } from '../workspace/writer.js';

/** Drops a folder's records from the index and the stores. Files and kept values are not touched. */
export async function forget(folder: string, options: WriterOptions = {}): Promise<ForgetResult> {
  const path = expandPath(folder);
  // With no index there is nothing to forget, and none is made.
  await readIndex(options, () => undefined);
  const forgotten = await asWriter(
    { command: 'forget', folder: path },
    options,
    async (indexer) => {
      const { forgetFolder } = await import('../indexer/jobs.js');
      const result = await forgetFolder(indexer, path);
      return { ...result, storeErrors: await finishStores(indexer, options.signal) };
    },
  );
  // A scan takes the config's roots whether or not the index knows them.
  const { roots } = await loadConfig(options);
  const configured = roots.map(realPathOf).find((root) => isWithin(forgotten.folder, root));
  return { ...forgotten, stillIn: forgotten.stillIn ?? configured };
}
