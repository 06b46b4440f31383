import { isUtf8 } from 'node:buffer';
import { extensionOf, nameOf } from '../fs/paths.js';
import { decodeAs } from '../text/code-pages.js';
import { decodeFile, wideEncodingOf } from '../text/decode.js';
import type { EncodingSource } from '../text/legacy.js';
import { readJson } from './json.js';
import { refuse } from './table.js';
import type { Table } from './table.js';

/** A ZIP archive, as XLSX and ODS are, or a compound file, as XLS is. */
const WORKBOOK = /^(?:504b0304|d0cf11e0)/;

/** The format is told from the content, unless the name says CSV. */
export async function readTable(
  name: string,
  bytes: Buffer,
  encoding: EncodingSource,
): Promise<Table> {
  if (WORKBOOK.test(bytes.toString('hex', 0, 4)))
    refuse('it is a workbook; save it as CSV in UTF-8');
  const decoded = decodeFile(bytes, encoding);
  const isUnnamed = !encoding.encoding && !isUtf8(bytes) && !wideEncodingOf(bytes);
  // A code page that is guessed wrongly would write nonsense into the files.
  const isGuessed = isUnnamed && /(?!\p{Script=Latin}|[µˆ])\p{L}/u.test(decoded.text);
  // One odd value must not stop the import. Only a cell that is to be written has to be certain.
  const isEncodingInDoubt = decoded.faults.length > 0 || isGuessed;
  const text = isEncodingInDoubt
    ? decodeAs(bytes, 'windows-1252').replace(/\r+\n?/g, '\n')
    : decoded.text;
  if (/^\s*<\?xml/.test(text)) refuse('XML cannot be imported; export as CSV, JSON or NDJSON');

  const extension = extensionOf(nameOf(name));
  const isJson =
    /json/.test(extension) || (!/^[ct]sv$/.test(extension) && /^\s*(?:\{|\[\s*[{\]])/.test(text));
  if (isJson) return { rows: text.trim() ? readJson(text) : [], isCsv: false, isEncodingInDoubt };
  const { readCsv } = await import('./csv.js');
  return { rows: readCsv(text), isCsv: true, isEncodingInDoubt };
}
