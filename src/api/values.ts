import { isTime, parseName } from '../query/parse/names.js';
import type { QueryText } from '../query/parse/parse.js';
import type { ValueCount } from '../query/source.js';
import { checkLimit, openSearch } from '../workspace/search.js';
import type { QueryOptions } from '../workspace/search.js';

export interface ValuesOptions extends QueryOptions {
  limit?: number;
}

/** Each value of a field, record key or raw key among the matching records, most frequent first. */
export async function values(
  field: string,
  query: QueryText = '',
  options: ValuesOptions = {},
): Promise<ValueCount[]> {
  const search = await openSearch(query, [field], options);
  try {
    const { subject } = parseName(field, search.fields);
    const counts = await search.source.values(subject, search.query, checkLimit(options.limit));
    if (!isTime(subject)) return counts;
    return counts.map(({ value, count }) => ({ value: new Date(value).toISOString(), count }));
  } finally {
    await search.source.close();
  }
}
