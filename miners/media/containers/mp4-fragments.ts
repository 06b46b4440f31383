import { boxAt } from '../../lib/binary/bmff.js';
import type { Box } from '../../lib/binary/bmff.js';
import { latin1, uint64BE } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { boxesIn, boxOf, contentOf, versionedNumber } from './mp4-boxes.js';

/** After this many fragments, the last one is looked for from the end of the file. */
const MAX_FRAGMENTS = 64;
const TAILS = [2 ** 18, 2 ** 23];

/** A track's time, in ticks of `1 / scale` seconds. */
export interface Timeline {
  scale: number;
  /** The ticks of the samples that the movie box itself lists. */
  listed: number;
  sampleTicks?: number;
  first?: number;
  last?: number;
}

type Timelines = ReadonlyMap<number, Timeline>;

/** The number of set bits: each optional field of a run takes four bytes. */
const countOf = (flags: number): number => (flags ? (flags & 1) + countOf(flags >> 1) : 0);

function runTicks(run: Buffer, sampleTicks: number): number {
  const flags = run.readUInt32BE(0);
  if (!(flags & 0x100)) return run.readUInt32BE(4) * sampleTicks;
  const step = 4 * countOf(flags & 0xf00);
  let ticks = 0;
  for (let at = 8 + 4 * countOf(flags & 5); at + step <= run.length; at += step) {
    ticks += run.readUInt32BE(at);
  }
  return ticks;
}

/** Moves each track's time to the end of a fragment. Gives whether the fragment states its start. */
function advance(file: Bytes, fragment: Box, timelines: Timelines): boolean {
  let isTimed = false;
  for (const track of boxesIn(file, fragment)) {
    const boxes = track.type === 'traf' ? boxesIn(file, track) : [];
    const headerBox = boxOf(boxes, 'tfhd');
    const header = headerBox && contentOf(file, headerBox, 32);
    const line = header && timelines.get(header.readUInt32BE(4));
    if (!line) continue;
    const flags = header.readUInt32BE(0);
    const ticksAt = 8 + (flags & 1 ? 8 : 0) + (flags & 2 ? 4 : 0);
    const sampleTicks = flags & 8 ? header.readUInt32BE(ticksAt) : (line.sampleTicks ?? 0);
    const start = boxOf(boxes, 'tfdt');
    isTimed ||= start !== undefined;
    let time = start ? versionedNumber(contentOf(file, start, 12), 4) : (line.last ?? line.listed);
    line.first ??= line.listed ? 0 : time;
    for (const run of boxes) {
      if (run.type === 'trun') time += runTicks(contentOf(file, run), sampleTicks);
    }
    line.last = time;
  }
  return isTimed;
}

/** The offset of the last fragment, from the random-access index that may end the file. */
function lastIndexed(file: Bytes): number | undefined {
  const footer = file.read(file.size - 16, 16);
  if (latin1(footer, 4) !== 'mfro' || footer.readUInt32BE(12) > file.size) return undefined;
  const index = boxAt(file, file.size - footer.readUInt32BE(12), file.size);
  const table = index?.type === 'mfra' ? boxOf(boxesIn(file, index), 'tfra') : undefined;
  if (!table) return undefined;
  const header = contentOf(file, table, 16);
  const count = header.readUInt32BE(12);
  if (count === 0) return undefined;
  const entry = file.read(table.end - Math.floor((table.end - table.start - 16) / count), 16);
  return header[0] === 1 ? uint64BE(entry, 8) : entry.readUInt32BE(4);
}

function lastInTail(file: Bytes, limit: number): number | undefined {
  for (const length of TAILS.filter((tail) => tail <= limit)) {
    const start = Math.max(0, file.size - length);
    // A fragment starts with its `mfhd` box of 16 bytes.
    const at = file.read(start, length).lastIndexOf('moof\0\0\0\x10mfhd', -1, 'latin1');
    if (at >= 4) return start + at - 4;
  }
  return undefined;
}

function longest(timelines: Timelines): number {
  let seconds = 0;
  for (const { first = 0, last = 0, scale } of timelines.values()) {
    seconds = Math.max(seconds, (last - first) / scale);
  }
  return seconds;
}

/** The duration of a movie whose fragments start at `start`. */
export function fragmentedSeconds(
  file: Bytes,
  start: number,
  timelines: Timelines,
  limit: number,
): number {
  let fragments = 0;
  let isTimed = false;
  for (let at = start, box; (box = boxAt(file, at, file.size)); at = box.end) {
    if (box.type !== 'moof') continue;
    if (++fragments <= MAX_FRAGMENTS) {
      isTimed = advance(file, box, timelines);
      continue;
    }
    const lastAt = isTimed ? (lastIndexed(file) ?? lastInTail(file, limit)) : undefined;
    const last = lastAt === undefined ? undefined : boxAt(file, lastAt, file.size);
    if (last?.type === 'moof' && advance(file, last, timelines)) break;
    return (longest(timelines) * (file.size - start)) / (at - start);
  }
  return longest(timelines);
}
