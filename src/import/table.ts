/** What an import file says, whatever its format. */
import { MetamineError } from '../model/errors.js';

export interface Cell {
  /** The column's title, or the key. */
  title: string;
  /** Where a person finds it, as `row 3, column D (date)`. */
  place: string;
  /** Always a text in CSV. */
  value: unknown;
}

export interface Row {
  place: string;
  /** The record's own columns, such as `path`, `id` and `size`, by their name in lower case. */
  facts: Partial<Record<string, string>>;
  cells: Cell[];
}

export interface Table {
  /** Made one at a time, as their cells take far more memory than the file. A bad one throws. */
  rows: Iterable<Row>;
  /** Whether a spreadsheet may have respelled its cells. */
  isCsv: boolean;
  /** Whether it was read as Windows-1252 although some of its text does not look so. */
  isEncodingInDoubt: boolean;
}

export function refuse(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
}
