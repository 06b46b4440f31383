/** Excel's binary workbook [MS-XLSB], whose parts hold records where .xlsx has elements. */
import { refuse } from '../../lib/binary/bytes.js';
import { headerText, packedNumber } from '../../lib/spreadsheet.js';
import { readPart } from '../../lib/text-flow.js';
import { Workbook } from './workbook.js';
import type { Sheet } from './workbook.js';

const RECORD = {
  ...{ row: 0, packedNumber: 2, number: 5, text: 6, sharedText: 7, textFormula: 8 },
  ...{ numberFormula: 9, sharedString: 19, format: 44, style: 47, richText: 62 },
  ...{ settings: 153, sheet: 156, headers: 479, cellStyles: 617, commentText: 637 },
};
/** A cell that follows another may leave out its column. Its type is then higher by this much. */
const SHORT_CELL = { offset: 11, first: 12, last: 18 };
const LONGEST_RECORD = 16 * 2 ** 20;
const MOST_ITEMS = 2 ** 20;
const NO_STRING = 0xffffffff;

/** A number of seven bits to a byte, and where it ends. */
function varintAt(bytes: Buffer, start: number): [value: number, end: number] {
  let value = 0;
  for (let at = start; ; at++) {
    const byte = bytes[at] ?? 0;
    value |= (byte & 0x7f) << (7 * (at - start));
    if (byte < 0x80 || at === start + 3) return [value, at + 1];
  }
}

/** The strings that follow each other from `at`. */
function* stringsAt(record: Buffer, at: number): Generator<string, undefined> {
  while (at + 4 <= record.length) {
    const length = record.readUInt32LE(at);
    const start = at + 4;
    at = start + (length === NO_STRING ? 0 : length * 2);
    yield record.toString('utf16le', start, at);
  }
}

const stringAt = (record: Buffer, at: number): string => stringsAt(record, at).next().value ?? '';

export class BinaryWorkbook extends Workbook {
  #read(part: string, onRecord: (type: number, record: Buffer) => void): Promise<void> {
    return readPart(this.source.sink, part, async () => {
      let rest: Buffer = Buffer.alloc(0);
      for await (const chunk of this.source.chunks(part)) {
        const bytes = Buffer.concat([rest, chunk]);
        for (let at = 0; ;) {
          const [type, sizeAt] = varintAt(bytes, at);
          const [size, start] = varintAt(bytes, sizeAt);
          if (size > LONGEST_RECORD) refuse('damaged: a record has an impossible size');
          if (start + size > bytes.length) {
            rest = bytes.subarray(at);
            break;
          }
          onRecord(type, bytes.subarray(start, (at = start + size)));
        }
      }
      if (rest.length > 0) refuse('truncated or damaged: a record is cut short');
    });
  }

  async readSheetList(part: string): Promise<Sheet[]> {
    const sheets: Sheet[] = [];
    await this.#read(part, (type, record) => {
      if (type === RECORD.settings) this.formats.countsFrom1904 = !!(record.readUInt8(0) & 1);
      if (type !== RECORD.sheet) return;
      const [id = '', name = ''] = stringsAt(record, 8);
      if (sheets.push({ id, name }) > MOST_ITEMS) refuse(`it has over ${MOST_ITEMS} sheets`);
    });
    return sheets;
  }

  readStyles(part: string): Promise<void> {
    let areOfCells = false;
    let count = 0;
    return this.#read(part, (type, record) => {
      if (++count > MOST_ITEMS) refuse(`it has over ${MOST_ITEMS} styles`);
      areOfCells ||= type === RECORD.cellStyles;
      if (type === RECORD.format)
        this.formats.addFormat(record.readUInt16LE(0), stringAt(record, 2));
      else if (type === RECORD.style && areOfCells) this.formats.addStyle(record.readUInt16LE(2));
    });
  }

  readStrings(part: string): Promise<void> {
    return this.#read(part, (type, record) => {
      if (type === RECORD.sharedString) this.addString(stringAt(record, 1));
    });
  }

  #textOf(type: number, record: Buffer): string | undefined {
    if (type >= SHORT_CELL.first && type <= SHORT_CELL.last)
      return this.#textOf(type - SHORT_CELL.offset, Buffer.concat([Buffer.alloc(4), record]));
    switch (type) {
      case RECORD.packedNumber:
        return this.formats.textOf(packedNumber(record, 8), record.readUIntLE(4, 3));
      case RECORD.number:
      case RECORD.numberFormula:
        return this.formats.textOf(record.readDoubleLE(8), record.readUIntLE(4, 3));
      case RECORD.text:
      case RECORD.textFormula:
        return stringAt(record, 8);
      case RECORD.richText:
        return stringAt(record, 9);
      case RECORD.sharedText:
        return this.strings[record.readUInt32LE(8)];
      case RECORD.headers:
        return [...stringsAt(record, 2)].map(headerText).join(' ').trim();
      case RECORD.commentText:
        return stringAt(record, 1);
      default:
        return undefined;
    }
  }

  /** Also for the part that holds a sheet's comments. */
  async writeSheet(part: string): Promise<void> {
    const { sink } = this.source;
    let separator = '';
    await this.#read(part, (type, record) => {
      if (type === RECORD.row && separator) separator = '\n';
      const text = this.#textOf(type, record);
      if (!text) return;
      sink.write(separator + text);
      separator = '\t';
    });
    sink.write('\n');
  }
}
