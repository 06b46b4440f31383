/** The text of Word 6 to 2003 [MS-DOC]. The body, notes, headers, comments and text boxes follow each other. */
import type { TextSink } from '../../../src/model/document-text.js';
import { fromWindows1252 } from '../../../src/text/legacy.js';
import type { EncodingSource } from '../../../src/text/legacy.js';
import { exactly, refuse } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { readPart } from '../../lib/text-flow.js';
import { codePageOfLocale, decodeCodePage } from '../../lib/windows/values.js';
import { WordCharacters } from './word-characters.js';
import { deletedRanges, keptRanges } from './word-deletions.js';
import type { Range } from './word-deletions.js';

/** A stretch of the text. Pieces lie anywhere in the stream, among text that is no longer used. */
interface Piece {
  start: number;
  end: number;
  isWide: boolean;
}

/** Where the header has the lengths of the eight kinds of text, and the places of two tables. */
const LAYOUTS = {
  word6: { lengths: 0x34, formats: 0xb8, pieces: 0x160 },
  word97: { lengths: 0x4c, formats: 0xfa, pieces: 0x1a2 },
};
const FLAG = { hasPieces: 0x4, isEncrypted: 0x100, usesTable1: 0x200, isWide: 0x1000 };
const LAST_WORD_6_VERSION = 105;
const MACINTOSH = { characterSet: 256, codePage: 10000 };
const IS_NARROW = 0x40000000;
const STEP = 2 ** 18;

function piecesIn(table: Buffer, isWord6: boolean, isWide: boolean): Piece[] {
  let at = 0;
  // Changes of format come first.
  while (table[at] === 1) at += 3 + table.readUInt16LE(at + 1);
  const count = table[at] === 2 ? (table.readUInt32LE(at + 1) - 4) / 12 : -1;
  if (count < 0 || count * 12 > table.length) refuse('damaged: the list of its text is missing');
  const [positions, places] = [at + 5, at + 5 + (count + 1) * 4];
  return Array.from({ length: count }, (_, index) => {
    const position = positions + index * 4;
    const length = table.readUInt32LE(position + 4) - table.readUInt32LE(position);
    const place = table.readUInt32LE(places + index * 8 + 2);
    if (isWord6) return { start: place, end: place + length * (isWide ? 2 : 1), isWide };
    if (!(place & IS_NARROW)) return { start: place, end: place + length * 2, isWide: true };
    const start = (place - IS_NARROW) >>> 1;
    return { start, end: start + length, isWide: false };
  });
}

/** The one piece of a document that was not saved fast. */
function onlyPiece(header: Buffer, lengthsAt: number, isWide: boolean): Piece {
  const start = header.readUInt32LE(0x18);
  let length = 0;
  for (let kind = 0; kind < 8; kind++) length += header.readUInt32LE(lengthsAt + kind * 4);
  return { start, end: start + length * (isWide ? 2 : 1), isWide };
}

export async function writeWordText(
  stream: (name: string) => Bytes | undefined,
  sink: TextSink,
  context: EncodingSource,
): Promise<void> {
  const main = stream('worddocument') ?? refuse('damaged: its text is missing');
  const header = exactly(main, 0, 0x1aa, 'its header');
  const flags = header.readUInt16LE(0xa);
  if (flags & FLAG.isEncrypted) refuse('the document is password-protected');
  const isWord6 = header.readUInt16LE(2) <= LAST_WORD_6_VERSION;
  const layout = isWord6 ? LAYOUTS.word6 : LAYOUTS.word97;
  const tables = isWord6 ? main : stream(flags & FLAG.usesTable1 ? '1table' : '0table');
  if (!tables) refuse('damaged: its tables are missing');
  const tableAt = (at: number): Buffer =>
    exactly(tables, header.readUInt32LE(at), header.readUInt32LE(at + 4), 'a table');

  const list = !isWord6 || flags & FLAG.hasPieces ? tableAt(layout.pieces) : undefined;
  const isWide = !!(flags & FLAG.isWide);
  const pieces = list?.length
    ? piecesIn(list, isWord6, isWide)
    : [onlyPiece(header, layout.lengths, isWide)];
  let deleted: Range[] = [];
  await readPart(sink, 'its formats', () => {
    deleted = deletedRanges(main, tableAt(layout.formats), isWord6);
  });
  const isMacintosh = header.readUInt16LE(0x14) === MACINTOSH.characterSet;
  const codePage = isMacintosh ? MACINTOSH.codePage : codePageOfLocale(header.readUInt16LE(6));
  const decodeNarrow = (bytes: Buffer): string =>
    isWord6
      ? decodeCodePage(bytes, codePage ?? 1252, context).text
      : fromWindows1252(bytes.toString('latin1'));

  const characters = new WordCharacters();
  for (const piece of pieces) {
    for (const [start, end] of keptRanges(piece.start, piece.end, deleted)) {
      for (let at = start; at < end; at += STEP) {
        const length = Math.min(STEP, end - at);
        const bytes = main.read(Math.min(at, main.size), length);
        sink.write(
          characters.shown(piece.isWide ? bytes.toString('utf16le') : decodeNarrow(bytes)),
        );
        if (bytes.length < length) refuse('truncated or damaged: its text is cut short');
        await sink.drain();
      }
    }
  }
  sink.write('\n');
}
