import { formatRecords } from '../export/formats.js';
import type { QueryText } from '../query/parse/parse.js';
import type { Queries } from './queries.js';
import type { QueryOptions } from './search.js';

export const EXPORT_FORMATS = ['json', 'ndjson', 'xml', 'csv'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions extends QueryOptions {
  /** The default is all records. */
  query?: QueryText;
}

export async function* exportRecords(
  queries: Queries,
  format: ExportFormat,
  options: ExportOptions,
): AsyncGenerator<string> {
  const { source, query } = await queries.search(options.query ?? '', [], options);
  try {
    const fields = format === 'csv' ? Object.keys(await source.fields()).sort() : [];
    yield* formatRecords(format, source.find(query), { fields });
  } finally {
    await source.close();
  }
}
