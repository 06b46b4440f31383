import { formatRecords } from '../export/formats.js';
import type { QueryText } from '../query/parse/parse.js';
import { openSearch } from '../workspace/search.js';
import type { QueryOptions } from '../workspace/search.js';

export const EXPORT_FORMATS = ['json', 'ndjson', 'xml', 'csv'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions extends QueryOptions {
  /** The default is all records. */
  query?: QueryText;
}

/** The records of one moment as text, sorted by path, in chunks that can be piped to a stream. */
export async function* exportRecords(
  format: ExportFormat,
  options: ExportOptions = {},
): AsyncGenerator<string> {
  const { source, query } = await openSearch(options.query ?? '', [], options);
  try {
    const fields = format === 'csv' ? Object.keys(await source.fields()).sort() : [];
    yield* formatRecords(format, source.find(query), { fields });
  } finally {
    await source.close();
  }
}
