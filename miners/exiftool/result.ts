import type { MinerContext, MinerResult } from '../../src/model/miner.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { decodeLegacy } from '../../src/text/legacy.js';
import { positionOf } from '../lib/camera/values.js';
import { isbnAmong } from '../lib/isbn.js';
import { pickWithoutJunk } from '../lib/junk.js';
import { orientationOf } from '../lib/orientation.js';
import { isStampedDate } from '../lib/windows/values.js';
import { readXmp } from '../lib/xmp/properties.js';
import { EXIFTOOL_FIELDS } from './tags.js';

/** What ExifTool says of itself, and what the record has already. */
const LEFT_OUT =
  /^(?:ExifToolVersion|FileType(?:Extension)?|MIMEType|ImageSize|Megapixels|Warning)$/;
/** Fonts repeat each name in many languages. */
const TRANSLATED = /^(\w+)-([a-z]{2,3})(?:-[A-Z]{2})?$/;
/** When a program wrote the file, as against dates that people give. */
const STAMPS = new Set(['CreateDate', 'CreationDate']);
const FIELD_KEYS = new Set(Object.values(EXIFTOOL_FIELDS).flat());
/** ExifTool gives `<err>` for a text that lies outside a damaged file. */
const NO_VALUE = /^\s*$|^<err>$/;
const LONGEST_OTHER_VALUE = 1000;

const typed = (text: string): RawValue => (String(Number(text)) === text ? Number(text) : text);

const isDate = (key: string, value: RawValue | undefined): boolean =>
  !STAMPS.has(key) ||
  typeof value !== 'string' ||
  !/^\d{4}:/.test(value) ||
  isStampedDate(value.replaceAll(':', '-'));

function fieldsOf(raw: Raw): Record<string, unknown> {
  const date = EXIFTOOL_FIELDS.date?.filter((key) => isDate(key, raw[key])) ?? [];
  // The comments of a Type 1 font are those of its program.
  const description = raw.FontName ? ['Description'] : (EXIFTOOL_FIELDS.description ?? []);
  const fields = pickWithoutJunk(raw, {
    ...EXIFTOOL_FIELDS,
    date,
    description,
    latitude: [],
    longitude: [],
  });
  for (const [field, value] of Object.entries(fields)) if (value === 0) delete fields[field];
  if (fields.duration) fields.duration = Math.round(fields.duration * 1000) / 1000;
  // Orientations 5 to 8 swap the sides.
  const orientation = orientationOf(fields, Number(raw.Orientation) > 4);
  const isbn = isbnAmong(`isbn:${fields.isbn}`);
  return { ...fields, orientation, isbn, ...positionOf(raw.GPSLatitude, raw.GPSLongitude) };
}

/** `words` are tags and values in turn. XMP comes as a packet, and is read as in any other format. */
export function resultOf(words: Buffer[], context: MinerContext): MinerResult {
  const raw = Object.create(null) as Raw;
  const english: Raw = {};
  const errors: string[] = [];
  let xmp: ReturnType<typeof readXmp> | undefined;
  for (let at = 0; at < words.length; at += 2) {
    const [key, bytes = Buffer.alloc(0)] = [String(words[at]), words[at + 1]];
    const [, name = key, language] = FIELD_KEYS.has(key) ? [] : (TRANSLATED.exec(key) ?? []);
    const isField = FIELD_KEYS.has(name);
    if (key === 'XMP')
      xmp ??= readXmp(bytes, context.limits, (cause) => errors.push(`XMP: ${cause}`));
    else if (key === 'Error') errors.push(`ExifTool: ${String(bytes).trim()}`);
    else if (!LEFT_OUT.test(key) && (isField || bytes.length <= LONGEST_OTHER_VALUE)) {
      const { text, fault } = decodeLegacy(bytes, context);
      if (NO_VALUE.test(text) || (language && language !== 'en')) continue;
      if (fault && isField) errors.push(`${key}: ${fault}`);
      const value = typed(text.trim());
      if (language) english[name] ??= value;
      else raw[key] = raw[key] === undefined ? value : [raw[key], value].flat();
    }
  }
  for (const name in english) raw[name] ??= english[name] ?? null;
  const own = fieldsOf(raw);
  const captured = raw.DateTimeOriginal && own.date ? { date: own.date } : {};
  return { fields: { ...own, ...xmp?.fields, ...captured }, raw: { ...raw, ...xmp?.raw }, errors };
}
