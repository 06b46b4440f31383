import type { ExportFormat } from '../../stores/lib/export-format.js';
import type { FileRecord } from '../model/record.js';
import type { RecordColumn } from './csv.js';

const CHUNK_LENGTH = 65_536;

/** The columns of a CSV: the record's own, by default all, and then fields. */
export interface Columns {
  fields: readonly string[];
  own?: readonly RecordColumn[];
}

const FORMATS = {
  json: async () => (await import('../../stores/json/format.js')).jsonArray,
  ndjson: async () => (await import('../../stores/json/format.js')).jsonLines,
  xml: async () => (await import('../../stores/xml/format.js')).xmlFormat({}),
  csv: async ({ fields, own }) => (await import('./csv.js')).csvFormat(fields, own),
} satisfies Record<string, (columns: Columns) => Promise<ExportFormat>>;

/** Writes records in the order given, in chunks of about 64 KB. */
export async function* formatRecords(
  format: keyof typeof FORMATS,
  records: AsyncIterable<FileRecord> | Iterable<FileRecord>,
  columns: Columns,
): AsyncIterable<string> {
  const output: ExportFormat = await FORMATS[format](columns);
  const { head, separator, tail, empty } = output.frame;
  let chunk = '';
  let started = false;
  for await (const record of records) {
    chunk += (started ? separator : head) + output.write(record);
    started = true;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  chunk += started ? tail : empty;
  if (chunk) yield chunk;
}
