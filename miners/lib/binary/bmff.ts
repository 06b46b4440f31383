import { latin1, refuse, uint64BE } from './bytes.js';
import type { Bytes } from './bytes.js';

/** Marks the `uuid` box that holds an XMP packet. */
export const XMP_UUID = 'be7acfcb97a942e89c71999491e3afac';

/** A box of the ISO base media format, on which MP4, HEIF and CR3 are built. */
export interface Box {
  type: string;
  /** Where its content starts. */
  start: number;
  /** As stated, so it can lie past the end of a truncated file. */
  end: number;
}

/** Reads only the header. Gives undefined where none fits before `limit`, or its length is impossible. */
export function boxAt(file: Bytes, at: number, limit: number): Box | undefined {
  if (at + 8 > Math.min(limit, file.size)) return undefined;
  const header = file.read(at, 16);
  const stated = header.readUInt32BE(0);
  // A length of 1 says that a 64-bit one follows; 0, that the box runs to the end.
  const isLarge = stated === 1 && header.length === 16;
  const start = at + (isLarge ? 16 : 8);
  const end = isLarge ? at + uint64BE(header, 8) : stated ? at + stated : limit;
  return end < start ? undefined : { type: latin1(header, 4), start, end };
}

/** The boxes of a file, or those inside one of its boxes. One that is cut short throws. */
export function* boxesOf(file: Bytes, parent?: Box): Generator<Box, void> {
  const limit = parent?.end ?? file.size;
  for (let at = parent?.start ?? 0; at + 8 <= limit;) {
    const box = boxAt(file, at, limit);
    if (!box || box.end > limit) refuse(`truncated or damaged: the box at byte ${at} is cut short`);
    yield box;
    at = box.end;
  }
}
