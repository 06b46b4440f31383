import type { ExportFormat } from '../../stores/lib/export-format.js';
import type { FieldValue } from '../model/fields.js';

export const RECORD_COLUMNS = ['id', 'host', 'path', 'size', 'mtime', 'mime'] as const;
export type RecordColumn = (typeof RECORD_COLUMNS)[number];

/** Spreadsheets take a cell that starts like this for a formula, some in full width too. */
const FORMULA = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
/** Semicolons and tabs are quoted too, as a spreadsheet may be set to split on them. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

/** A cell's text without the apostrophe that keeps it from being a formula. */
export const unguarded = (cell: string): string =>
  cell.startsWith("'") && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell;

function cellOf(value: FieldValue | undefined = ''): string {
  if (typeof value === 'number') return String(value);
  const text = (Array.isArray(value) ? value.join('; ') : value).toWellFormed();
  const inert = FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** RFC 4180, with a column for each of `fields` after those of the record itself. */
export function csvFormat(
  fields: readonly string[],
  columns: readonly RecordColumn[] = RECORD_COLUMNS,
): ExportFormat {
  const taken = new Set<string>(RECORD_COLUMNS);
  const titles = fields.map((field) => (taken.has(field) ? `fields.${field}` : field));
  const header = `${[...columns, ...titles].map((title) => cellOf(title)).join(',')}\r\n`;
  return {
    frame: { head: header, separator: '\r\n', tail: '\r\n', empty: header },
    write(record) {
      const cells = columns.map((column) => cellOf(record[column]));
      for (const field of fields) {
        cells.push(Object.hasOwn(record.fields, field) ? cellOf(record.fields[field]) : '');
      }
      return cells.join(',');
    },
  };
}
