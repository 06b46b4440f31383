import type { ExportFormat, ExportOptions } from '../workspace/export.js';
import { iterateOnce } from './one-shot.js';

/** The records of one moment as text, sorted by path, in chunks that can be piped to a stream. */
export function exportRecords(
  format: ExportFormat,
  options: ExportOptions = {},
): AsyncGenerator<string> {
  return iterateOnce(options, (workspace) => workspace.exportRecords(format, options), {
    lingers: true,
  });
}
