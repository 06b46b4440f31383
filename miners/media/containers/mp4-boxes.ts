import { latin1, uint64BE } from '../bytes.js';
import type { Bytes } from '../bytes.js';

export interface Box {
  type: string;
  /** Where its content starts. */
  start: number;
  /** As stated, so it can lie past the end of a truncated file. */
  end: number;
}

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

/** The boxes in a box. Unlike a strict walk, it keeps one that is cut short and ignores padding. */
export function boxesIn(file: Bytes, parent: Box | undefined, skip = 0): Box[] {
  if (!parent) return [];
  const boxes = [];
  const limit = Math.min(parent.end, file.size);
  for (let at = parent.start + skip, box; (box = boxAt(file, at, limit)); at = box.end) {
    box.end = Math.min(box.end, limit);
    boxes.push(box);
  }
  return boxes;
}

export function boxOf(boxes: Box[], type: string): Box | undefined {
  return boxes.find((box) => box.type === type);
}

export function contentOf(file: Bytes, box: Box, most = Infinity): Buffer {
  return file.read(box.start, Math.min(box.end - box.start, most));
}

/** A time or offset, which has 64 bits in version 1 of a box. */
export function versionedNumber(body: Buffer, narrowAt: number, wideAt = narrowAt): number {
  return body[0] === 1 ? uint64BE(body, wideAt) : body.readUInt32BE(narrowAt);
}
