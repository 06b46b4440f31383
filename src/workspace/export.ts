import { RECORD_COLUMNS } from '../export/csv.js';
import { formatRecords } from '../export/formats.js';
import type { Columns } from '../export/formats.js';
import { MetamineError } from '../model/errors.js';
import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import { parseName, unitOf } from '../query/parse/names.js';
import type { QueryText } from '../query/parse/parse.js';
import type { Queries } from './queries.js';
import type { QueryOptions } from './search.js';

export const EXPORT_FORMATS = ['json', 'ndjson', 'xml', 'csv'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions extends QueryOptions {
  /** The default is all records. */
  query?: QueryText;
  /** Only these fields, and no raw values. A CSV then has `id`, `path` and the columns that are named. */
  fields?: readonly string[];
}

/** The fields among `names`, and the record's own columns. */
function columnsOf(names: readonly string[], types: FieldTypes): Columns {
  const [fields, own] = [new Set<string>(), new Set(['id', 'path'])];
  for (const name of names) {
    const { subject } = parseName(name, types);
    if (subject.kind === 'field' && !unitOf(subject)) fields.add(subject.name);
    else if (RECORD_COLUMNS.some((column) => column === subject.name)) own.add(subject.name);
    else throw new MetamineError('USAGE', `${name} is no field, so an export has no column for it`);
  }
  return { fields: [...fields], own: RECORD_COLUMNS.filter((column) => own.has(column)) };
}

async function* narrowed(
  records: AsyncIterable<FileRecord> | Iterable<FileRecord>,
  fields: readonly string[],
): AsyncGenerator<FileRecord> {
  const only = <Value>(values: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(values).filter(([field]) => fields.includes(field)));
  for await (const record of records)
    yield { ...record, fields: only(record.fields), sources: only(record.sources), raw: {} };
}

export async function* exportRecords(
  queries: Queries,
  format: ExportFormat,
  options: ExportOptions,
): AsyncGenerator<string> {
  const names = options.fields;
  const {
    source,
    query,
    fields: types,
  } = await queries.search(options.query ?? '', names ?? [], options);
  try {
    if (names) {
      const columns = columnsOf(names, types);
      yield* formatRecords(format, narrowed(source.find(query), columns.fields), columns);
      return;
    }
    const fields = format === 'csv' ? Object.keys(await source.fields()).sort() : [];
    yield* formatRecords(format, source.find(query), { fields });
  } finally {
    await source.close();
  }
}
