/** Reads CSV as spreadsheets save it. */
import { CsvError, parse } from 'csv-parse/sync';
import { RESERVED_NAMES } from '../model/fields.js';
import { refuse } from './table.js';
import type { Row } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];

/** How far down the header is looked for. */
const MOST_TITLE_ROWS = 50;

const nameOf = (title: string): string => title.normalize('NFKC').trim().toLowerCase();

/** `A` to `Z`, then `AA`. */
const lettersOf = (column: number): string =>
  (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') +
  String.fromCharCode(65 + (column % 26));

const rowsOf = (text: string, delimiter: string, isStrict = true): string[][] =>
  parse(text, {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: !isStrict,
    trim: true,
  });

function titlesOf(line: string, delimiter: string): string[] {
  try {
    return rowsOf(line, delimiter)[0] ?? [];
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

/** The first line that has a `path` column among others, or else an `id` column. */
function findHeader(text: string): { line: number; delimiter: string } {
  const lines = text.split('\n', MOST_TITLE_ROWS);
  for (const key of ['path', 'id']) {
    for (const [line, content] of lines.entries()) {
      const delimiter = DELIMITERS.find((one) => {
        const titles = titlesOf(content, one).map(nameOf);
        return titles.includes(key) && titles.filter(Boolean).length > 1;
      });
      if (delimiter) return { line, delimiter };
    }
  }
  return refuse(
    'it has no header with a path column and a field; start from: metamine export -o FILE.csv',
  );
}

function bodyOf(text: string, delimiter: string, rowsAbove: number): string[][] {
  try {
    return rowsOf(text, delimiter);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote within a cell that has none around it, as in 12" single, means only itself.
    if (error.code === 'INVALID_OPENING_QUOTE') return relaxedBodyOf(text, delimiter, rowsAbove);
    return refuseQuotes(error, rowsAbove);
  }
}

function relaxedBodyOf(text: string, delimiter: string, rowsAbove: number): string[][] {
  try {
    return rowsOf(text, delimiter, false);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return refuseQuotes(error, rowsAbove);
  }
}

function refuseQuotes({ records, index }: CsvError, rowsAbove: number): never {
  const place = `row ${rowsAbove + Number(records) + 1}, column ${lettersOf(Number(index) || 0)}`;
  return refuse(`${place}: its quotes do not pair up; within quotes, write each quote twice`);
}

export function* readCsv(text: string): Generator<Row> {
  const { line, delimiter } = findHeader(text);
  // Excel takes a first line `sep=;` as an instruction, and shows no row for it.
  const rowsAbove = line - Number(/^"?sep=/i.test(text));
  const [header = [], ...body] = bodyOf(
    text.split('\n').slice(line).join('\n'),
    delimiter,
    rowsAbove,
  );
  const names = header.map(nameOf);
  const twice = names.findIndex((name, at) => name !== '' && names.indexOf(name) < at);
  if (twice >= 0)
    refuse(
      `row ${rowsAbove + 1}, column ${lettersOf(twice)}: there are two columns ${header[twice]}`,
    );
  for (const [at, values] of body.entries()) {
    const isHeader = values.every((value, column) => nameOf(value) === (names[column] ?? ''));
    if (isHeader || values.every((value) => value.trim() === '')) continue;
    const row: Row = { place: `row ${rowsAbove + at + 2}`, facts: {}, cells: [] };
    for (const [column, value] of values.entries()) {
      const [title = '', name = ''] = [header[column], names[column]];
      const place = `${row.place}, column ${lettersOf(column)}`;
      if (RESERVED_NAMES.includes(name)) row.facts[name] = value;
      else if (name)
        row.cells.push({ title: title.trim(), place: `${place} (${title.trim()})`, value });
      else if (value.trim())
        refuse(
          `${place}: the column has no title; if the cell before holds ${JSON.stringify(delimiter)}, put it in quotes`,
        );
    }
    yield row;
  }
}
