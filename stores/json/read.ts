import { recordFromJson, timestampOf } from '../../src/model/record.js';
import type { FileRecord } from '../../src/model/record.js';
import { fromBytes, toBytes } from '../lib/sorted-file/layout.js';
import type { Bytes, FoundFrame, FoundItem, Frame } from '../lib/sorted-file/layout.js';
import type { Scanner } from '../lib/sorted-file/scanner.js';

const UP_TO_MARK = /[^"{}]*(["{}])/y;
const UP_TO_QUOTE_OR_ESCAPE = /[^"\\]*(?:(")|\\[^])/y;
const LINE_BREAKS = /[\r\n][ \t\r\n]*/g;
const CUT_SHORT = 'a record is not closed';

function parse(text: Bytes): Partial<FileRecord> | undefined {
  try {
    return recordFromJson(fromBytes(text));
  } catch {
    return undefined;
  }
}

/** Takes a record that has its line to itself, which spares looking for its closing brace. */
function takeLine(scanner: Scanner): Partial<FileRecord> | undefined {
  const { text, at } = scanner;
  const lineEnd = text.indexOf('\n', at);
  const end = text[lineEnd - 1] === ',' ? lineEnd - 1 : lineEnd;
  const record = text[end - 1] === '}' ? parse(text.slice(at, end)) : undefined;
  if (record) scanner.at = end;
  return record;
}

function takeObject(scanner: Scanner): Partial<FileRecord> {
  const start = scanner.at;
  let depth = 0;
  do {
    const [, mark] = scanner.match(UP_TO_MARK) ?? scanner.fail(CUT_SHORT, start);
    if (mark !== '"') depth += mark === '{' ? 1 : -1;
    else while (!(scanner.match(UP_TO_QUOTE_OR_ESCAPE) ?? scanner.fail(CUT_SHORT, start))[1]);
  } while (depth > 0);
  return parse(scanner.since(start)) ?? scanner.fail('the record is not valid JSON', start);
}

function takeItem(scanner: Scanner, inPlace: boolean): FoundItem {
  scanner.release();
  const first = scanner.peek();
  if (first !== '{') scanner.fail(first ? 'expected a record' : 'the array is not closed');
  const { at: start, offset } = scanner;
  const { path, indexed = '' } = takeLine(scanner) ?? takeObject(scanner);
  if (typeof path !== 'string' || !path) scanner.fail('the record has no path', start);
  const found = scanner.since(start);
  const isOneLine = !found.includes('\n') && !found.includes('\r');
  return {
    path: toBytes(path),
    timestamp: timestampOf({ indexed }) || 0,
    text: isOneLine ? found : found.replace(LINE_BREAKS, ''),
    offset: inPlace && isOneLine ? offset : undefined,
  };
}

/** Reads an array of records or a series of them, whichever of the two `frame` stands for. */
export function* readJson(scanner: Scanner, frame: Frame): Generator<FoundItem, FoundFrame> {
  scanner.skipSpace();
  const end = scanner.peek() === '[' ? ']' : '';
  scanner.at += end.length;
  scanner.skipSpace();
  for (let gap = frame.separator, more = scanner.peek() !== end; more;) {
    yield takeItem(scanner, gap === frame.separator);
    gap = scanner.skipSpace();
    more = scanner.peek() !== end;
    if (!more || !end) continue;
    if (scanner.peek() !== ',') scanner.fail('expected a comma or the end of the array');
    scanner.at++;
    gap += `,${scanner.skipSpace()}`;
  }
  scanner.at += end.length;
  scanner.skipSpace();
  if (scanner.peek()) scanner.fail('text follows the array');
  return { ...frame, outdated: frame.tail.trim() !== end };
}
