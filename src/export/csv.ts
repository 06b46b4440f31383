import type { ExportFormat } from '../../stores/lib/export-format.js';
import type { FieldValue } from '../model/fields.js';

const RECORD_COLUMNS = ['id', 'host', 'path', 'size', 'mtime', 'mime'] as const;

/** Spreadsheets take a cell that starts like this for a formula, some in full width too. */
const FORMULA = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
/** Semicolons and tabs are quoted too, as a spreadsheet may be set to split on them. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

function cellOf(value: FieldValue | undefined = ''): string {
  if (typeof value === 'number') return String(value);
  const text = (Array.isArray(value) ? value.join('; ') : value).toWellFormed();
  const inert = FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** RFC 4180, with a column for each of `fields` after those of the record itself. */
export function csvFormat(fields: readonly string[]): ExportFormat {
  const taken = new Set<string>(RECORD_COLUMNS);
  const titles = fields.map((field) => (taken.has(field) ? `fields.${field}` : field));
  const header = `${[...RECORD_COLUMNS, ...titles].map((title) => cellOf(title)).join(',')}\r\n`;
  return {
    frame: { head: header, separator: '\r\n', tail: '\r\n', empty: header },
    write(record) {
      const cells = RECORD_COLUMNS.map((column) => cellOf(record[column]));
      for (const field of fields) {
        cells.push(Object.hasOwn(record.fields, field) ? cellOf(record.fields[field]) : '');
      }
      return cells.join(',');
    },
  };
}
