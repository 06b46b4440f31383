import type { IndexOptions } from '../config/config.js';
import type { Status } from '../workspace/status.js';
import { callOnce } from './one-shot.js';

/** Describes the index, its stores, and the daemon if one is running. */
export function status(location: IndexOptions = {}): Promise<Status> {
  return callOnce(location, (workspace) => workspace.status());
}
