/** The clocks that cameras of the 1990s wrote into a JPEG before EXIF was common. Both are local time. */

const CIFF_CLOCK = 0x180e;
const CIFF_DEPTH = 4;

const clockText = (seconds: number): string | undefined =>
  seconds > 0 ? new Date(seconds * 1000).toISOString().slice(0, 19) : undefined;

/** A heap ends with the offset of its table, whose entries are values or further heaps. */
function ciffClock(heap: Buffer, depth: number): number | undefined {
  const table = heap.length < 4 ? heap.length : heap.readUInt32LE(heap.length - 4);
  if (depth > CIFF_DEPTH || table + 2 > heap.length) return undefined;
  const end = Math.min(table + 2 + 10 * Math.min(heap.readUInt16LE(table), 16), heap.length);
  for (let at = table + 2; at + 10 <= end; at += 10) {
    const [tag, start] = [heap.readUInt16LE(at), heap.readUInt32LE(at + 6)];
    const value = heap.subarray(start, start + heap.readUInt32LE(at + 2));
    if (tag === CIFF_CLOCK && value.length >= 4) return value.readUInt32LE(0);
    const below = [0x28, 0x30].includes(tag >> 8) && ciffClock(value, depth + 1);
    if (below) return below;
  }
  return undefined;
}

/** From Canon's CIFF in APP0, or from the `[picture info]` of Olympus, Agfa and Epson in APP12. */
export function clockInSegment(content: Buffer): string | undefined {
  if (/^II.{4}HEAPJPGM/s.test(content.toString('latin1', 0, 14)))
    return clockText(ciffClock(content.subarray(content.readUInt32LE(2)), 0) ?? 0);
  return clockText(
    Number(/\nTimeDate=(\d{1,10})\s/.exec(content.toString('latin1', 0, 1024))?.[1]),
  );
}
