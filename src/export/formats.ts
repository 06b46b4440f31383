import type { ExportFormat } from '../../stores/lib/export-format.js';
import type { FileRecord } from '../model/record.js';

const CHUNK_LENGTH = 65_536;

const FORMATS = {
  json: async () => (await import('../../stores/json/format.js')).jsonArray,
  ndjson: async () => (await import('../../stores/json/format.js')).jsonLines,
  xml: async () => (await import('../../stores/xml/format.js')).xmlFormat({}),
  csv: async (fields) => (await import('./csv.js')).csvFormat(fields),
} satisfies Record<string, (fields: readonly string[]) => Promise<ExportFormat>>;

/** Writes records in the order given, in chunks of about 64 KB. `fields` are the CSV's columns. */
export async function* formatRecords(
  format: keyof typeof FORMATS,
  records: AsyncIterable<FileRecord> | Iterable<FileRecord>,
  options: { fields: readonly string[] },
): AsyncIterable<string> {
  const output: ExportFormat = await FORMATS[format](options.fields);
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
