import type { QueryText } from '../query/parse/parse.js';
import type { ValueCount } from '../query/source.js';
import type { ValuesOptions } from '../workspace/queries.js';
import { callOnce } from './one-shot.js';

/** Each value of a field, record key or raw key among the matching records, most frequent first. */
export function values(
  field: string,
  query: QueryText = '',
  options: ValuesOptions = {},
): Promise<ValueCount[]> {
  return callOnce(options, (workspace) => workspace.values(field, query, options), {
    lingers: true,
  });
}
