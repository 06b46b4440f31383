import { decodeUtf8OrLegacy } from '../../../src/text/decode.js';
import { latin1 } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import type { Findings } from '../findings.js';
import { numberedGenre } from './genres.js';
import { id3Length, readId3v2 } from './id3v2.js';
import { addNamed, NAMED_FIELDS } from './named.js';
import { ID3V1_FIELDS } from './tables.js';

const ID3V1_SIZE = 128;
const APE_FOOTER = 32;

/** Offset and length of each text. */
const ID3V1_TEXTS = Object.entries({
  'ID3v1:title': [3, 30],
  'ID3v1:artist': [33, 30],
  'ID3v1:album': [63, 30],
  'ID3v1:year': [93, 4],
  'ID3v1:comment': [97, 30],
} as const);

function readId3v1(tag: Buffer, found: Findings): void {
  const tags = found.tags(ID3V1_FIELDS);
  found.addLegacy(
    tags,
    ID3V1_TEXTS.map(([key, [at, length]]) => [key, tag.subarray(at, at + length)]),
  );
  if (tag[125] === 0 && tag[126]) tags.add('ID3v1:track', tag[126]);
  // Taggers that clear a tag leave zero, the number of Blues.
  if (tag[127] || tag[3]) tags.add('ID3v1:genre', numberedGenre(tag.readUInt8(127)));
}

function readApeItems(file: Bytes, start: number, end: number, found: Findings): void {
  const tags = found.tags(NAMED_FIELDS);
  for (let at = start; at + 10 < end;) {
    const item = file.read(at, 8 + 256);
    const keyEnd = item.indexOf(0, 8);
    if (keyEnd === 8) return;
    const valueStart = at + keyEnd + 1;
    const size = item.readUInt32LE(0);
    at = valueStart + size;
    if (keyEnd < 0 || at > end) return found.report('damaged APE tag: an item runs past its end');
    const isBinary = (item.readUInt8(4) & 6) === 2;
    if (isBinary) continue;
    const key = item.toString('latin1', 8, keyEnd);
    const values = decodeUtf8OrLegacy(file.read(valueStart, size)).split('\0');
    for (const value of values) addNamed(tags, key, value);
  }
}

/** Reads the APE, Lyrics3 or ID3v2 block that ends at `end`, and gives its length; else 0. */
function readBlock(file: Bytes, end: number, found: Findings): number {
  if (end < APE_FOOTER) return 0;
  const footer = file.read(end - APE_FOOTER, APE_FOOTER);
  if (latin1(footer, 0, 8) === 'APETAGEX') {
    const size = footer.readUInt32LE(12);
    if (size > end) {
      found.report('damaged APE tag: it is longer than the file');
      return 0;
    }
    // Some taggers count the header in the size.
    const skip = latin1(file.read(end - size, 8), 0, 8) === 'APETAGEX' ? APE_FOOTER : 0;
    found.attempt('APE tag', () => readApeItems(file, end - size + skip, end - APE_FOOTER, found));
    return size + (footer.readInt32LE(20) < 0 && !skip ? APE_FOOTER : 0);
  }
  if (latin1(footer, 23, 9) === 'LYRICS200') return (parseInt(latin1(footer, 17, 6)) || 0) + 15;
  const length = id3Length(footer.subarray(22), '3DI');
  if (length > 0 && length <= end) readId3v2(file, end - length, found);
  return length;
}

/** Reads the tags that follow the audio, and gives the offset where the audio ends. */
export function readTrailer(file: Bytes, found: Findings): number {
  // One read serves the last tag and the footer before it.
  const tail = file.read(Math.max(0, file.size - 256), 256);
  const last = tail.subarray(-ID3V1_SIZE);
  const hasId3v1 = last.length === ID3V1_SIZE && /^TAG(?!EX)/.test(latin1(last, 0, 5));
  let end = file.size - (hasId3v1 ? ID3V1_SIZE : 0);
  for (let blocks = 0; blocks < 3; blocks++) {
    const length = readBlock(file, end, found);
    if (length <= 0 || length > end) break;
    end -= length;
  }
  if (hasId3v1) readId3v1(last, found);
  return end;
}
