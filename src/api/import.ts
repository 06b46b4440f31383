import type { ImportOptions, ImportResult } from '../import/import.js';
import { callOnce } from './one-shot.js';

/**
 * Writes the values that differ in an edited export, given by its path or as its bytes, as one
 * edit. A cell that is ambiguous or not valid throws before anything is written.
 */
export function importRecords(
  source: string | Buffer,
  options: ImportOptions = {},
): Promise<ImportResult> {
  return callOnce(options, (workspace) => workspace.importRecords(source, options));
}
