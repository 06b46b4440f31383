/** Columns for people at a terminal. */
import { widthOf } from '../text/width.js';
import { print, printable } from './terminal.js';

export interface TableColumn {
  title: string;
  isNumeric?: boolean;
  /** Never shortened, and best put last. */
  isWhole?: boolean;
}

/** Widths are taken from the first rows, so that a long table starts at once. */
const SAMPLE_ROWS = 500;
const NARROWEST = 16;
const GAP = '  ';

function shortened(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let [kept, used] = ['', 0];
  for (const char of text) {
    if ((used += widthOf(char)) >= width) break;
    kept += char;
  }
  return `${kept}…`;
}

/** Narrows the widest columns until the table fits, as far as they may be narrowed. */
function widthsOf(columns: readonly TableColumn[], rows: string[][], room: number): number[] {
  const natural = columns.map((_, at) => Math.max(...rows.map((row) => widthOf(row[at] ?? ''))));
  const cappedAt = (cap: number): number[] =>
    natural.map((width, at) => (columns[at]?.isWhole ? width : Math.min(width, cap)));
  const total = (widths: number[]): number => widths.reduce((sum, n) => sum + n + GAP.length, 0);
  let cap = room;
  while (cap > NARROWEST && total(cappedAt(cap)) - GAP.length > room) cap--;
  return cappedAt(cap);
}

/** The lines of a table that is `room` columns wide. No rows give no lines, not even titles. */
export async function* tableLines(
  columns: readonly TableColumn[],
  rows: AsyncIterable<string[]> | Iterable<string[]>,
  room: number,
): AsyncGenerator<string> {
  const waiting = [columns.map(({ title }) => printable(title.toUpperCase()))];
  let widths: number[] | undefined;
  const lineOf = (row: string[]): string => {
    const cells = columns.map(({ isNumeric, isWhole }, at) => {
      const [text = '', width = 0] = [row[at], widths?.[at]];
      const cell = isWhole || isNumeric ? text : shortened(text, Math.max(width, NARROWEST));
      const padding = ' '.repeat(Math.max(0, width - widthOf(cell)));
      return isNumeric ? padding + cell : cell + padding;
    });
    return `${cells.join(GAP).trimEnd()}\n`;
  };
  for await (const row of rows) {
    waiting.push(row.map(printable));
    if (waiting.length < SAMPLE_ROWS) continue;
    widths ??= widthsOf(columns, waiting, room);
    yield waiting.splice(0).map(lineOf).join('');
  }
  if (!widths && waiting.length === 1) return;
  widths ??= widthsOf(columns, waiting, room);
  yield waiting.map(lineOf).join('');
}

export async function printTable(
  columns: readonly TableColumn[],
  rows: AsyncIterable<string[]> | Iterable<string[]>,
): Promise<void> {
  for await (const lines of tableLines(columns, rows, process.stdout.columns || 80)) {
    await print(lines);
  }
}
