import type { FileRecord } from '../model/record.js';
import type { ShowOptions } from '../workspace/inspector.js';
import { callOnce } from './one-shot.js';

/** Mines a file now. It needs no index, and changes none. */
export function show(file: string, options: ShowOptions = {}): Promise<FileRecord> {
  return callOnce(options, (workspace) => workspace.show(file, options));
}
