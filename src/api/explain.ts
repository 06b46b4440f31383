import type { Explanation } from '../workspace/explain.js';
import type { ShowOptions } from '../workspace/inspector.js';
import { callOnce } from './one-shot.js';

/** Says where each field of a file comes from, or why the file has no record. */
export function explain(file: string, options: ShowOptions = {}): Promise<Explanation> {
  return callOnce(options, (workspace) => workspace.explain(file, options));
}
