/** What cameras put into boxes of their own: above all the local time, which the movie header lacks. */
import { latin1, terminatedText } from '../../lib/binary/bytes.js';
import type { Tags } from '../findings.js';

/** The metadata is at the start of these boxes, and a preview follows it. */
export const CAMERA_BOX_PEEK = 65_536;

/** The bytes of one value of each TIFF type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];
const NIKON_TEXTS = new Map([
  [0x01, 'Make'],
  [0x02, 'Model'],
  [0x12, 'DateTimeOriginal'],
  [0x19, 'TimeZone'],
]);

/** Canon's `CNTH` and Panasonic's `PANA` hold a JPEG preview with EXIF. */
export function exifInPreview(box: Buffer): Buffer | undefined {
  const at = box.indexOf('Exif\0\0', 0, 'latin1');
  return at < 0 ? undefined : box.subarray(at + 6);
}

/** `NCTG` is a run of TIFF values, each after its tag, type and count. */
export function addNikonTags(tags: Tags, box: Buffer): void {
  const start = box.indexOf('NCTG', 0, 'latin1');
  if (start < 4) return;
  const end = Math.min(box.length, start - 4 + box.readUInt32BE(start - 4));
  const texts: Partial<Record<string, string>> = {};
  for (let at = start + 4; at + 8 <= end;) {
    const length = (TYPE_SIZES[box.readUInt16BE(at + 4)] ?? 0) * box.readUInt16BE(at + 6);
    const name = NIKON_TEXTS.get(box.readUInt32BE(at));
    if (name) texts[name] = terminatedText(box.subarray(at + 8, at + 8 + length));
    at += 8 + length;
  }
  tags.add('camera:Make', texts.Make);
  tags.add('camera:Model', texts.Model);
  if (texts.DateTimeOriginal)
    tags.add('camera:Date', texts.DateTimeOriginal + (texts.TimeZone ?? ''));
}

const SONY_VALUES = Object.entries({
  'camera:Date': /<CreationDate value="([^"<]*)"/,
  'camera:Make': /<Device [^<>]*manufacturer="([^"<]*)"/,
  'camera:Model': /<Device [^<>]*modelName="([^"<]*)"/,
  'camera:Lens': /<Lens [^<>]*modelName="([^"<]*)"/,
});

/** XAVC describes a clip in an `xml ` box, which the camera always lays out alike. */
export function addSonyXml(tags: Tags, box: Buffer): void {
  const text = latin1(box, 0, box.length);
  if (!text.includes('<NonRealTimeMeta')) return;
  for (const [key, pattern] of SONY_VALUES) tags.add(key, pattern.exec(text)?.[1]);
}
