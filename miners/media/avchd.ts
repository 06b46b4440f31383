/** The position and exposure that AVCHD cameras store with each picture, which MediaInfo passes over. */
import type { Raw } from '../../src/model/record.js';
import { latin1 } from '../lib/binary/bytes.js';

/** Each packet is four bytes of time, a header of four, maybe a field to pad it, and the payload. */
const PACKET_SIZE = 192;
const VIDEO_STREAM = 0x1011;
/** The end of the UUID of the camera's data in H.264, and its name. Entries of five bytes follow. */
const MARK = '\x0c\x9a\x66MDPM';
const TAG = { shutter: 0x7f, exposure: 0xa0, north: 0xb1, east: 0xb5, status: 0xbe };
const SHUTTER_UNITS_A_SECOND = 28_125;
const NO_SHUTTER = 0x7fff;

function videoIn(head: Buffer): string {
  let video = '';
  for (let at = 0; at + PACKET_SIZE <= head.length; at += PACKET_SIZE) {
    if ((head.readUInt16BE(at + 5) & 0x1fff) !== VIDEO_STREAM) continue;
    const padding = head.readUInt8(at + 7) & 0x20 ? 1 + head.readUInt8(at + 8) : 0;
    video += head.toString('latin1', at + 8 + padding, at + PACKET_SIZE);
  }
  return video;
}

function entriesIn(video: string): Map<number, Buffer> {
  const entries = new Map<number, Buffer>();
  const start = video.indexOf(MARK);
  if (start < 0) return entries;
  // H.264 puts a 3 after two zeros, so that no data looks like the start of a unit.
  const data = Buffer.from(
    video.slice(start + MARK.length).replaceAll('\0\0\x03', '\0\0'),
    'latin1',
  );
  const end = Math.min(data.length, 1 + 5 * (data[0] ?? 0));
  for (let at = 1; at + 5 <= end; at += 5)
    entries.set(data.readUInt8(at), data.subarray(at + 1, at + 5));
  return entries;
}

/** Under EXIF's names, from the first picture. */
export function readCameraData(head: Buffer): Raw {
  const entries = entriesIn(videoIn(head));
  function fraction(tag: number): number {
    const bytes = entries.get(tag);
    return bytes ? bytes.readUInt16BE(0) / bytes.readUInt16BE(2) : NaN;
  }
  function letter(tag: number): string {
    const bytes = entries.get(tag);
    return bytes ? latin1(bytes, 0, 1) : '';
  }

  const raw: Raw = {};
  const shutter = (entries.get(TAG.shutter)?.readUInt16LE(2) ?? NO_SHUTTER) & NO_SHUTTER;
  const exposure = fraction(TAG.exposure) || (shutter % NO_SHUTTER) / SHUTTER_UNITS_A_SECOND;
  if (exposure > 0 && exposure < Infinity) raw.ExposureTime = Number(exposure.toPrecision(3));
  // `V` marks a position without a fix.
  if (letter(TAG.status) === 'V') return raw;
  for (const [key, tag] of Object.entries({ GPSLatitude: TAG.north, GPSLongitude: TAG.east })) {
    const parts = [1, 2, 3].map((after) => fraction(tag + after));
    if (parts.every(Number.isFinite))
      Object.assign(raw, { [key]: parts, [`${key}Ref`]: letter(tag) });
  }
  return raw;
}
