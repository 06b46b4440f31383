import { formatRecords } from '../../stores/formats.js';
import { Term } from '../../stores/lmdb/terms.js';
import type { Location } from '../config/config.js';
import { openIndex } from './reader.js';

export const EXPORT_FORMATS = ['json', 'ndjson', 'xml', 'csv'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** The index as text, sorted by path, in chunks that can be piped to a stream. */
export async function* exportRecords(
  format: ExportFormat,
  location: Location = {},
): AsyncGenerator<string> {
  const db = await openIndex(location);
  try {
    const fields = format === 'csv' ? [...db.countTerms(Term.field).keys()] : [];
    yield* formatRecords(format, db.records(), { fields });
  } finally {
    await db.close();
  }
}
