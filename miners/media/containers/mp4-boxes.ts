import { boxAt } from '../../lib/binary/bmff.js';
import type { Box } from '../../lib/binary/bmff.js';
import { uint64BE } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';

/** The boxes in a box. Unlike `boxesOf`, it keeps one that is cut short and ignores padding. */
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
