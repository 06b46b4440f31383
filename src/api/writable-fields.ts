import type { WritableFields } from '../edit/writable-fields.js';
import type { ShowOptions } from '../workspace/inspector.js';
import { callOnce } from './one-shot.js';

/** The scribes that take a file or folder, in the order in which an edit tries them, each with its fields. */
export function writableFields(file: string, options: ShowOptions = {}): Promise<WritableFields[]> {
  return callOnce(options, (workspace) => workspace.writableFields(file, options));
}
