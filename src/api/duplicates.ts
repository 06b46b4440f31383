import type { QueryText } from '../query/parse/parse.js';
import type { DuplicateGroup, DuplicatesOptions } from '../workspace/duplicates.js';
import { iterateOnce } from './one-shot.js';

/**
 * Groups of identical files among those that match, largest first, without empty files. Only files
 * whose size in the index equals another's are read.
 */
export function duplicates(
  query: QueryText = '',
  options: DuplicatesOptions = {},
): AsyncGenerator<DuplicateGroup> {
  return iterateOnce(options, (workspace) => workspace.duplicates(query, options), {
    lingers: true,
  });
}
