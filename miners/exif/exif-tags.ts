import type { Raw, RawValue } from '../../src/model/record.js';
import { Type } from './directory.js';
import type { Entry, Tiff } from './directory.js';
import { hasOwnEncoding, tagText } from './exif-text.js';
import { parseTags, tagNames } from './exifr.js';
import type { ExifDirectories, Findings } from './findings.js';
import { KEY_TABLES } from './tags.js';

/** Pointers, embedded blocks, and the layout and calibration of the pixels. */
const LEFT_OUT =
  /IFD$|Matrix\d$|^(?:Strip|Tile|Thumbnail|Rows|ApplicationNotes|IPTC|ICC|Photoshop|MakerNote|PrintIM|Padding|OffsetSchema|JPEG|YCbCr|CFA|Components|DNGPrivate|ImageSourceData)/;

/** Tags of EXIF 3.0, which is newer than exifr. */
const NEWER_TAGS = [
  [0xa436, 'ImageTitle'],
  [0xa437, 'Photographer'],
] as const;

/** GPS tags have the numbers below this one; those of the other two directories never clash. */
const GPS_TAGS_END = 0x20;

/** One table for all directories, as raw photos keep EXIF's tags in the first. */
const NAMES = new Map(
  [...tagNames('ifd0'), ...tagNames('exif'), ...tagNames('gps'), ...NEWER_TAGS].filter(
    ([, name]) => !LEFT_OUT.test(name),
  ),
);

/** The loss of any other tag costs no field, and so is no error. */
const FIELD_KEYS = new Set(Object.values(KEY_TABLES.EXIF).flat());

/** Longer lists of numbers are tables and curves. */
const MAX_NUMBERS = 6;
const LAST_CLASSIC_TYPE = 12;
const TABLE_START = 2;
const ROW_SIZE = 12;

/** A tag as exifr is to see it: numbers as they lie in the file, text for UTF-8. */
interface SoundTag {
  tag: number;
  type: number;
  count: number;
  length: number;
  value: Buffer | string;
}

function soundTag(tiff: Tiff, entry: Entry, found: Findings): SoundTag | undefined {
  const { tag, type, count, at, length } = entry;
  const isText =
    type === Type.ascii || (type === Type.undefined && count > 1) || hasOwnEncoding(tag);
  if (!isText && (count > MAX_NUMBERS || type > LAST_CLASSIC_TYPE)) return undefined;
  if (at + length > tiff.bytes.size) {
    if (FIELD_KEYS.has(NAMES.get(tag) ?? ''))
      found.errors.add('EXIF: truncated or damaged: the value of a tag lies outside the data');
    return undefined;
  }
  if (length > found.limits.value) {
    const message = `EXIF: ${NAMES.get(tag)} is over the limit of ${found.limits.value} bytes`;
    if (type === Type.ascii) found.errors.add(`${message} (limits.value)`);
    return undefined;
  }
  const value = tiff.bytes.read(at, length);
  if (!isText) return { tag, type, count, length, value };
  const text = tagText(tag, value, tiff.littleEndian);
  const size = Buffer.byteLength(text);
  return text ? { tag, type: Type.ascii, count: size, length: size, value: text } : undefined;
}

/**
 * Lays tags out as one small directory. exifr needs a TIFF whole in memory, knows no BigTIFF, takes
 * all text for UTF-8, and gives up on a directory at its first bad entry.
 */
function pack(tags: Map<number, SoundTag>, littleEndian: boolean): Buffer {
  let row = TABLE_START + 2;
  let free = row + tags.size * ROW_SIZE;
  let size = free;
  for (const sound of tags.values()) size += sound.length;
  const packed = Buffer.allocUnsafe(size);
  const view = new DataView(packed.buffer, packed.byteOffset, size);
  packed.write(littleEndian ? 'II' : 'MM', 'latin1');
  view.setUint16(TABLE_START, tags.size, littleEndian);
  for (const { tag, type, count, length, value } of tags.values()) {
    view.setUint16(row, tag, littleEndian);
    view.setUint16(row + 2, type, littleEndian);
    view.setUint32(row + 4, count, littleEndian);
    view.setUint32(row + 8, free, littleEndian);
    const place = length > 4 ? free : row + 8;
    if (typeof value === 'string') packed.write(value, place);
    else packed.set(value, place);
    free += length;
    row += ROW_SIZE;
  }
  return packed;
}

/** A rational of 0/0 stands for "unknown". */
function rawValueOf(value: string | number | ArrayLike<number> | undefined): RawValue {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object') return Number.isFinite(value) ? (value ?? null) : null;
  return value.length === 1 ? rawValueOf(value[0]) : Array.from(value, rawValueOf);
}

/** Adds the tags of the directories to `raw`, under exifr's names. Keys that it has stay. */
export function readExif({ exif, ifd0, gps }: ExifDirectories, raw: Raw, found: Findings): void {
  const tags = new Map<number, SoundTag>();
  let littleEndian = true;
  for (const directory of [ifd0, exif, gps]) {
    if (!directory) continue;
    littleEndian = directory.tiff.littleEndian;
    if (directory.isCutShort)
      found.errors.add('EXIF: truncated or damaged: a directory is cut short');
    for (const entry of directory.entries) {
      const isInPlace = entry.tag < GPS_TAGS_END === (directory === gps);
      const sound = isInPlace && NAMES.has(entry.tag) && soundTag(directory.tiff, entry, found);
      if (sound) tags.set(entry.tag, sound);
    }
  }
  parseTags(pack(tags, littleEndian), TABLE_START).forEach((parsed, tag) => {
    const name = NAMES.get(tag);
    const value = rawValueOf(parsed);
    if (name && value !== null) raw[name] ??= value;
  });
}
