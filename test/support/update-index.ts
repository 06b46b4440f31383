import { loadConfig } from '#built/src/config/load.js';
import { Writer } from '#built/src/workspace/writer.js';

/** What an edit does once its files are written. */
export async function updateIndex(paths, options) {
  const writer = new Writer(options.index, await loadConfig(options));
  await writer.update(paths, options).finally(() => writer.close());
}
