import { CellFormats } from '../../lib/spreadsheet.js';
import type { Package } from './package.js';

export interface Sheet {
  name: string;
  /** Of the link to its part. */
  id: string;
}

/** Bytes of the table of shared strings that are kept in memory. */
const KEPT_STRINGS = 48 * 2 ** 20;

/** A workbook's cells name their text and their format by numbers, in tables that all sheets share. */
export abstract class Workbook {
  protected readonly source: Package;
  protected readonly formats = new CellFormats();
  protected readonly strings: string[] = [];
  #keptUntil: number | undefined;

  constructor(source: Package) {
    this.source = source;
  }

  abstract readSheetList(part: string): Promise<Sheet[]>;
  abstract readStyles(part: string): Promise<void>;
  abstract readStrings(part: string): Promise<void>;
  abstract writeSheet(part: string): Promise<void>;

  /** The rest of a huge table is written at once, so its words are found, if not in their rows. */
  protected addString(text: string): void {
    this.#keptUntil ??= this.source.unpacked + KEPT_STRINGS;
    if (this.source.unpacked <= this.#keptUntil) this.strings.push(text);
    else this.source.sink.write(`${text}\n`);
  }
}
