import type { Fields } from '../../../src/model/fields.js';
import type { Raw, RawValue } from '../../../src/model/record.js';
import { pickFields } from '../../../src/model/values.js';
import type { FieldMap } from '../../../src/model/values.js';

const FILLER_TEXTS = [
  String.raw`(?:(?:olympus|minolta|sanyo|samsung|kodak|<)\s*)?digital (?:still )?camera\s*>?`,
  String.raw`(?:sony|minolta) dsc|<samsung [^>]*>|<(?:digimax|kenox|vluu) [^>]*>`,
  String.raw`exif[_ ]jpeg(?:[_ ]\w+)?|dcim[\\/]\d{3}\w+(?:[\\/][\w.]*)?|default|user comments?|gcm_tag`,
  String.raw`created with (?:the )?gimp(?: on a mac)?|(?:lead technologies inc|creator: gd-jpeg|applemark|lav[cf]\d).*`,
  String.raw`(?:file written by adobe photoshop|intel\(r\) jpeg library|optimized by jpegmini).*`,
];

/** What cameras and encoders write where the user wrote nothing. Editors copy it into XMP. */
const FILLER = new RegExp(String.raw`^\s*(?:${FILLER_TEXTS.join('|')})\s*$`, 'is');

/** Any maker's name, but only in capitals: a user may well write "My digital camera". */
const MAKER_FILLER = /^(?:[A-Z][\w-]* ){1,3}DIGITAL (?:STILL )?CAMERA$/;

const isFiller = (text: string): boolean => FILLER.test(text) || MAKER_FILLER.test(text);

/** Like `pickFields`, but a title or description that is filler gives way to the next key. */
export function pickWithoutFiller(raw: Raw, map: FieldMap): Fields {
  const fields = pickFields(raw, map);
  for (const field of ['title', 'description'] as const) {
    let keys = map[field] ?? [];
    while (fields[field] && isFiller(fields[field])) {
      delete fields[field];
      keys = keys.slice(1);
      Object.assign(fields, pickFields(raw, { [field]: keys }));
    }
  }
  return fields;
}

function numberOf(part: RawValue): number {
  if (typeof part !== 'string') return typeof part === 'number' ? part : NaN;
  const [numerator, denominator = 1] = part.split('/');
  return Number(numerator) / Number(denominator);
}

/** EXIF has three numbers; XMP has `48,51.5N` or `48,51,30N`, or a signed decimal from some programs. */
function degreesOf(value: RawValue | undefined, reference: RawValue | undefined): number {
  if (value === undefined) return NaN;
  const parts = typeof value === 'string' ? value.match(/-?\d+(?:\.\d+)?(?:\/\d+)?/g) : value;
  const [whole = NaN, minutes, seconds] = (Array.isArray(parts) ? parts : [parts]).map(numberOf);
  const degrees = Math.abs(whole) + Math.abs(minutes || 0) / 60 + Math.abs(seconds || 0) / 3600;
  const isNegative =
    whole < 0 ||
    (typeof value === 'string' && /^\s*[-SW]|[SW]\s*$/i.test(value)) ||
    (typeof reference === 'string' && /^[SW]/i.test(reference));
  return Math.round((isNegative ? -degrees : degrees) * 1e7) / 1e7 + 0;
}

/** Receivers without a fix write 0, 0. */
export function positionOf(
  north: RawValue | undefined,
  east: RawValue | undefined,
  northReference?: RawValue,
  eastReference?: RawValue,
): Fields | undefined {
  const latitude = degreesOf(north, northReference);
  if (!(Math.abs(latitude) <= 90)) return undefined;
  const longitude = degreesOf(east, eastReference);
  const isValid = Math.abs(longitude) <= 180 && (latitude !== 0 || longitude !== 0);
  return isValid ? { latitude, longitude } : undefined;
}

/** Windows keeps stars as a percentage: 1, 25, 50, 75 or 99. */
export function starsOf(value: RawValue | undefined): Fields | undefined {
  const percent = Number(value);
  if (!(percent >= 0 && percent <= 100)) return undefined;
  return { rating: percent === 0 ? 0 : Math.round(percent / 25) + 1 };
}
