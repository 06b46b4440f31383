import type { ForgetResult } from '../indexer/jobs.js';
import type { ForgetOptions } from '../workspace/forget.js';
import { callOnce } from './one-shot.js';

/** Drops a folder's records from the index and the stores. No file is touched, and no kept value is lost. */
export function forget(folder: string, options: ForgetOptions = {}): Promise<ForgetResult> {
  return callOnce(options, (workspace) => workspace.forget(folder, options));
}
