import type { ForgetResult } from '../indexer/jobs.js';
import type { WriterOptions } from '../workspace/writer.js';
import { callOnce } from './one-shot.js';

/** Drops a folder's records from the index and the stores. Files and kept values are not touched. */
export function forget(folder: string, options: WriterOptions = {}): Promise<ForgetResult> {
  return callOnce(options, (workspace) => workspace.forget(folder, options));
}
