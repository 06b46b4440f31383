import type { SearchHit } from '../model/search-hit.js';
import type { QueryText } from '../query/parse/parse.js';
import type { SearchOptions } from '../workspace/hits.js';
import { iterateOnce } from './one-shot.js';

/**
 * The files that match a query, best first, each with a snippet. Unlike in `find`, a bare word also
 * matches the text of a file, and other forms of the word. Iterate to the end or leave the loop.
 */
export function search(query: QueryText, options: SearchOptions = {}): AsyncGenerator<SearchHit> {
  return iterateOnce(options, (workspace) => workspace.search(query, options), { lingers: true });
}
