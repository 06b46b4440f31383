/** The text of Excel 3 to 2003 [MS-XLS]: cells, names of sheets, headers, comments, text boxes and charts. */
import type { TextSink } from '../../../src/model/document-text.js';
import type { EncodingSource } from '../../../src/text/legacy.js';
import { refuse } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { CellFormats, headerText, packedNumber } from '../../lib/spreadsheet.js';
import { tellDamage } from '../../lib/text-flow.js';
import { decodeCodePage, UTF_16 } from '../../lib/windows/values.js';
import { recordsIn, StringReader } from './excel-records.js';
import type { ExcelRecord } from './excel-records.js';

const RECORD = {
  ...{ start: 0x809, end: 0x0a, codePage: 0x42, dateSystem: 0x22, sheet: 0x85 },
  ...{ format: 0x41e, style: 0xe0, sharedStrings: 0xfc, sharedText: 0xfd, text: 0x204 },
  ...{ richText: 0xd6, number: 0x203, packedNumber: 0x27e, packedNumbers: 0xbd, formula: 0x06 },
  ...{ formulaText: 0x207, header: 0x14, footer: 0x15, otherHeaders: 0x89c, textBox: 0x1b6 },
  ...{ note: 0x1c, chartText: 0x100d },
};
const CONTINUING = [RECORD.sharedStrings, RECORD.formulaText, RECORD.textBox];
const [EXCEL_5, EXCEL_97] = [0x500, 0x600];
/** Excel 3 and 4 number these records otherwise. */
const OLD_TYPES = new Map([
  [0x209, RECORD.start],
  [0x409, RECORD.start],
  [0x206, RECORD.formula],
  [0x406, RECORD.formula],
]);
/** In place of a number's top bytes, where a formula's result is none. */
const NO_NUMBER = 0xffff;
const RECORDS_BETWEEN_WAITS = 10_000;

class WorkbookText {
  readonly #sink: TextSink;
  readonly #context: EncodingSource;
  readonly #formats = new CellFormats();
  readonly #strings: string[] = [];
  /** By where each sheet starts. */
  readonly #sheetNames = new Map<number, string>();
  #version: number | undefined;
  #codePage: number | undefined;
  /** Of the last cell written, while its line is open. */
  #row: number | undefined;
  #formulaRow = 0;

  constructor(sink: TextSink, context: EncodingSource) {
    this.#sink = sink;
    this.#context = context;
  }

  get #isUnicode(): boolean {
    return (this.#version ?? 0) >= EXCEL_97;
  }

  #string(record: ExcelRecord, at: number, lengthSize: number): string {
    if (at >= record.data.length) return '';
    if (this.#isUnicode) return new StringReader(record, at).string(lengthSize);
    const start = at + lengthSize;
    const bytes = record.data.subarray(start, start + record.data.readUIntLE(at, lengthSize));
    return decodeCodePage(bytes, this.#codePage, this.#context).text;
  }

  #cell(row: number, text: string | undefined): void {
    if (!text) return;
    this.#sink.write((this.#row === undefined ? '' : this.#row === row ? '\t' : '\n') + text);
    this.#row = row;
  }

  #line(text = ''): void {
    if (this.#row !== undefined) this.#sink.write('\n');
    this.#row = undefined;
    if (text) this.#sink.write(`${text}\n`);
  }

  /** What the sheets share comes before them. */
  readSettings(record: ExcelRecord): void {
    const { type, data } = record;
    if (type === RECORD.start) this.#version ??= data.readUInt16LE(0);
    else if (type === RECORD.dateSystem) this.#formats.countsFrom1904 = data[0] === 1;
    else if (type === RECORD.style) this.#formats.addStyle(data.readUInt16LE(2));
    else if (type === RECORD.codePage && data.readUInt16LE(0) !== UTF_16)
      this.#codePage = data.readUInt16LE(0);
    // Before Excel 5, a format does not have its number.
    else if (type === RECORD.format && (this.#version ?? 0) >= EXCEL_5)
      this.#formats.addFormat(
        data.readUInt16LE(0),
        this.#string(record, 2, this.#isUnicode ? 2 : 1),
      );
    else if (type === RECORD.sheet)
      this.#sheetNames.set(data.readUInt32LE(0), this.#string(record, 6, 1));
    else if (type === RECORD.sharedStrings) {
      const [reader, count] = [new StringReader(record, 8), data.readUInt32LE(4)];
      while (this.#strings.length < count && reader.hasMore()) this.#strings.push(reader.string(2));
    }
  }

  /** A cell starts with its row, its column and its style. */
  writeCells(record: ExcelRecord): void {
    const { type, data } = record;
    if (type === RECORD.formulaText) this.#cell(this.#formulaRow, this.#string(record, 0, 2));
    if (data.length < 8) return;
    const [row, style] = [data.readUInt16LE(0), data.readUInt16LE(4)];
    if (type === RECORD.sharedText) this.#cell(row, this.#strings[data.readUInt32LE(6)]);
    else if (type === RECORD.text || type === RECORD.richText)
      this.#cell(row, this.#string(record, 6, 2));
    else if (type === RECORD.formula && data.readUInt16LE(12) === NO_NUMBER) this.#formulaRow = row;
    else if (type === RECORD.number || type === RECORD.formula)
      this.#cell(row, this.#formats.textOf(data.readDoubleLE(6), style));
    else if (type === RECORD.packedNumber || type === RECORD.packedNumbers) {
      for (let at = 4; at + 6 <= data.length; at += 6)
        this.#cell(row, this.#formats.textOf(packedNumber(data, at + 2), data.readUInt16LE(at)));
    }
  }

  writeOtherText(record: ExcelRecord): void {
    const { type, data } = record;
    if (type === RECORD.start) this.#line(this.#sheetNames.get(record.offset));
    else if (type === RECORD.end) this.#line();
    else if (type === RECORD.header || type === RECORD.footer)
      this.#line(headerText(this.#string(record, 0, this.#isUnicode ? 2 : 1)));
    else if (type === RECORD.otherHeaders) {
      const reader = new StringReader(record, 38);
      while (reader.hasMore()) this.#line(headerText(reader.string(2)));
    } else if (type === RECORD.chartText) this.#line(this.#string(record, 2, 1));
    // Excel 97 keeps a comment's text as that of a text box.
    else if (type === RECORD.note && !this.#isUnicode) this.#line(this.#string(record, 4, 2));
    else if (type === RECORD.textBox && data.readUInt16LE(10) > 0)
      this.#line(new StringReader(record, data.length).characters(data.readUInt16LE(10)));
  }
}

export async function writeExcelText(
  stream: Bytes,
  sink: TextSink,
  context: EncodingSource,
): Promise<void> {
  const workbook = new WorkbookText(sink, context);
  let count = 0;
  let openSheets = 0;
  for (const record of recordsIn(stream, CONTINUING)) {
    record.type = OLD_TYPES.get(record.type) ?? record.type;
    if (record.type === RECORD.start) openSheets++;
    // What follows the last sheet is padding, or left from an earlier save.
    if (openSheets === 0) continue;
    if (record.type === RECORD.end) openSheets--;
    try {
      workbook.readSettings(record);
      workbook.writeCells(record);
      workbook.writeOtherText(record);
    } catch (error) {
      tellDamage(sink, 'a record', error);
    }
    if (++count % RECORDS_BETWEEN_WAITS === 0) await sink.drain();
  }
  if (count === 0) refuse('damaged, or older than Excel 3: it holds no sheet');
  if (openSheets > 0) sink.problem('truncated or damaged: a sheet is cut short');
}
