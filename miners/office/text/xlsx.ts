import { refuse } from '../../lib/binary/bytes.js';
import { headerText } from '../../lib/spreadsheet.js';
import { prefixed } from '../../lib/xml/stream.js';
import type { Attributes } from '../../lib/xml/stream.js';
import { unescapeControls } from '../ooxml.js';
import { Workbook } from './workbook.js';
import type { Sheet } from './workbook.js';

const HEADER = /^(odd|even|first)(Header|Footer)$/;
/** Excel's own limits are 32,767 characters and 65,490 styles. */
const LONGEST_CELL = 16 * 2 ** 20;
const MOST_STYLES = 2 ** 20;

/** Collects the text of one cell, which comes in pieces. */
class CellText {
  isOpen = false;
  #text = '';

  add(piece: string): void {
    if (!this.isOpen) return;
    this.#text += piece;
    if (this.#text.length > LONGEST_CELL) refuse(`a cell has over ${LONGEST_CELL} characters`);
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return unescapeControls(text);
  }
}

export class XmlWorkbook extends Workbook {
  async readSheetList(part: string): Promise<Sheet[]> {
    const items = await this.source.elements(part, 'workbookPr', 'sheet');
    this.formats.countsFrom1904 = items.some(({ date1904 }) => /1|true/.test(date1904 ?? ''));
    return items.flatMap((item) =>
      item.name ? { name: unescapeControls(item.name), id: prefixed(item, 'id') ?? '' } : [],
    );
  }

  readStyles(part: string): Promise<void> {
    let count = 0;
    return this.source.scan(part, {
      open: (name, { numFmtId, formatCode = '' }) => {
        if (++count > MOST_STYLES) refuse(`it has over ${MOST_STYLES} styles`);
        if (name === 'numFmt') this.formats.addFormat(Number(numFmtId), formatCode);
        else if (name === 'xf') this.formats.addStyle(Number(numFmtId));
        return /^(styleSheet|numFmts|cellXfs)$/.test(name) ? undefined : 'skip';
      },
    });
  }

  readStrings(part: string): Promise<void> {
    const content = new CellText();
    return this.source.scan(part, {
      open(name) {
        content.isOpen = name === 't';
        // The reading of East Asian text.
        return name === 'rPh' ? 'skip' : undefined;
      },
      close: (name) => {
        content.isOpen = false;
        if (name === 'si') this.addString(content.take());
      },
      text: (text) => content.add(text),
    });
  }

  #valueOf(text: string, { t: type = 'n', s: style }: Attributes): string {
    if (text === '' || type === 'b' || type === 'e') return '';
    if (type === 's') return this.strings[Number(text)] ?? '';
    return (type === 'n' && this.formats.textOf(Number(text), Number(style ?? 0))) || text;
  }

  writeSheet(part: string): Promise<void> {
    const content = new CellText();
    let cell: Attributes = {};
    let isRowEmpty = true;
    return this.source.write(part, (flow) => ({
      open(name, attributes) {
        if (name === 'c') cell = attributes;
        content.isOpen = name === 'v' || name === 't' || HEADER.test(name);
        return name === 'rPh' ? 'skip' : undefined;
      },
      close: (name) => {
        if (name === 'c') {
          const value = this.#valueOf(content.take(), cell);
          if (value) flow.write(isRowEmpty ? value : `\t${value}`);
          isRowEmpty &&= !value;
        } else if (name === 'row') {
          if (!isRowEmpty) flow.endParagraph();
          isRowEmpty = true;
        } else if (content.isOpen && HEADER.test(name))
          flow.write(`${headerText(content.take())}\n`);
        content.isOpen = false;
      },
      text: (text) => content.add(text),
    }));
  }
}
