import type { WriterOptions } from '../workspace/writer.js';
import { callOnce } from './one-shot.js';

/**
 * Writes any attribute of a file (`.FILE.NAME`) or of a folder (`.NAME` in it), and gives the path
 * of the attribute file. With no lines it is blank, which stops inheritance.
 */
export function writeAttribute(
  path: string,
  name: string,
  lines: string | readonly string[],
  options: WriterOptions = {},
): Promise<string> {
  return callOnce(options, (workspace) => workspace.writeAttribute(path, name, lines, options));
}
