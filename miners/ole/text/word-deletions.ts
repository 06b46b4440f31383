/** Text that was deleted while changes were tracked. It stays in a .doc, marked by its format. */
import type { Bytes } from '../../lib/binary/bytes.js';

export type Range = [start: number, end: number];

const PAGE_SIZE = 512;
const IS_DELETED = { word6: 65, word97: 0x0800 };
/** By the top three bits of a property's code. Where it is missing, the value starts with its size. */
const VALUE_SIZES = [1, 1, 2, 4, 2, 2, undefined, 3];

function marksDeletion(properties: Buffer, isWord6: boolean): boolean {
  const isOn = (at: number): boolean => ((properties[at] ?? 0) & 1) === 1;
  // Word 6 sorts the properties by their code, and this one is the lowest.
  if (isWord6) return properties[0] === IS_DELETED.word6 && isOn(1);
  for (let at = 0; at + 2 < properties.length;) {
    const code = properties.readUInt16LE(at);
    if (code === IS_DELETED.word97) return isOn(at + 2);
    at += 2 + (VALUE_SIZES[code >> 13] ?? 1 + properties.readUInt8(at + 2));
  }
  return false;
}

/** Places in the main stream, in order. `index` lists the pages that hold the formats of characters. */
export function deletedRanges(main: Bytes, index: Buffer, isWord6: boolean): Range[] {
  const numberSize = isWord6 ? 2 : 4;
  const count = Math.floor((index.length - 4) / (4 + numberSize));
  const pages = new Set<number>();
  for (let item = 0; item < count; item++)
    pages.add(index.readUIntLE((count + 1) * 4 + item * numberSize, numberSize));
  const ranges: Range[] = [];
  for (const number of pages) {
    const page = main.read(number * PAGE_SIZE, PAGE_SIZE);
    const runs = page[PAGE_SIZE - 1] ?? 0;
    for (let run = 0; run < runs; run++) {
      const at = (page[(runs + 1) * 4 + run] ?? 0) * 2;
      if (at > 0 && marksDeletion(page.subarray(at + 1, at + 1 + page.readUInt8(at)), isWord6))
        ranges.push([page.readUInt32LE(run * 4), page.readUInt32LE(run * 4 + 4)]);
    }
  }
  return ranges.sort(([a], [b]) => a - b);
}

/** What is left of a range without the `deleted` ones. */
export function* keptRanges(start: number, end: number, deleted: Range[]): Generator<Range> {
  let at = start;
  for (const [from, to] of deleted) {
    if (from >= end) break;
    if (from > at) yield [at, from];
    at = Math.max(at, to);
  }
  if (at < end) yield [at, end];
}
