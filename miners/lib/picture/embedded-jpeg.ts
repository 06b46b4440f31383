/** The JPEG pictures that cameras put into their raw files. */
import { partOf } from '../binary/bytes.js';
import type { Bytes } from '../binary/bytes.js';

export interface EmbeddedJpeg {
  /** From its start; it may end sooner. */
  bytes: Bytes;
  /** Its longer side, in pixels. */
  side: number;
  /** Where its first scan starts. */
  scanAt: number;
}

const START = Buffer.of(0xff, 0xd8, 0xff);
const END = Buffer.of(0xff, 0xd9);
const START_OF_SCAN = 0xda;
/** Baseline, extended and progressive. The sensor's data is often a JPEG too, but a lossless one. */
const VIEWABLE_FRAMES = [0xc0, 0xc1, 0xc2];
const MOST_SEGMENTS = 200;
const CHUNK = 2 ** 20;
/** Previews start before the sensor's data. */
const SEARCHED_BYTES = 4 * CHUNK;
const MOST_STARTS = 100;

export function jpegAt(file: Bytes, start: number, length = Infinity): EmbeddedJpeg | undefined {
  const bytes = partOf(file, start, length);
  if (!bytes.read(0, 3).equals(START)) return undefined;
  let side = 0;
  for (let at = 2, count = 0; count < MOST_SEGMENTS; count++) {
    const segment = bytes.read(at, 9);
    if (segment.length < 9 || segment[0] !== 0xff) return undefined;
    const marker = segment.readUInt8(1);
    if (marker === START_OF_SCAN) return side ? { bytes, side, scanAt: at } : undefined;
    if (VIEWABLE_FRAMES.includes(marker) && segment[4] === 8)
      side = Math.max(segment.readUInt16BE(5), segment.readUInt16BE(7));
    at += marker === 0xff ? 1 : 2 + segment.readUInt16BE(2);
  }
  return undefined;
}

/** For formats and maker notes whose structure is not read. */
export function searchJpegs(file: Bytes): EmbeddedJpeg[] {
  const starts: number[] = [];
  for (let from = 0; from < Math.min(file.size, SEARCHED_BYTES); from += CHUNK) {
    const chunk = file.read(from, CHUNK + START.length - 1);
    for (let at = chunk.indexOf(START); at >= 0; at = chunk.indexOf(START, at + 1))
      if (starts.length < MOST_STARTS) starts.push(from + at);
  }
  return starts.flatMap((start) => jpegAt(file, start) ?? []);
}

function contentOf({ bytes, scanAt }: EmbeddedJpeg, limit: number): Buffer | undefined {
  const chunks = [bytes.read(0, scanAt)];
  for (let from = scanAt; from < Math.min(bytes.size, limit); from += CHUNK) {
    const chunk = bytes.read(from, CHUNK + END.length - 1);
    const end = chunk.indexOf(END);
    if (end >= 0) return Buffer.concat([...chunks, chunk.subarray(0, end + END.length)]);
    chunks.push(chunk.subarray(0, CHUNK));
  }
  return undefined;
}

/** The smallest whole one that has the size wanted, or else the largest. */
export function bestJpeg(jpegs: EmbeddedJpeg[], size: number, limit: number): Buffer | undefined {
  const rising = jpegs.toSorted((a, b) => a.side - b.side);
  const tooSmall = rising.filter(({ side }) => side < size);
  for (const jpeg of [...rising.slice(tooSmall.length), ...tooSmall.reverse()]) {
    const content = contentOf(jpeg, limit);
    if (content) return content;
  }
  return undefined;
}
