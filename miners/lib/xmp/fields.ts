import type { Fields } from '../../../src/model/fields.js';
import type { Raw } from '../../../src/model/record.js';
import { pickWithoutFiller, positionOf, starsOf } from '../camera/values.js';
import { plainKeysOf } from '../tag-table.js';
import { KEYWORD_TREES, XMP_FALLBACKS, XMP_TAGS } from './tags.js';

const FIELDS = plainKeysOf(XMP_TAGS);
const STAND_INS = plainKeysOf(XMP_FALLBACKS);

function leafKeywords(raw: Raw): Fields | undefined {
  for (const { key, separator } of KEYWORD_TREES) {
    if (raw[key] === undefined) continue;
    const paths = [raw[key]].flat().filter((path) => typeof path === 'string');
    const leaves = paths.map((path) => path.slice(path.lastIndexOf(separator) + 1).trim());
    const tags = [...new Set(leaves)].filter(Boolean);
    if (tags.length > 0) return { tags };
  }
  return undefined;
}

/** The fields from the properties that are meant for them. */
export function xmpFields(raw: Raw): Fields {
  const fields = pickWithoutFiller(raw, FIELDS);
  if (fields.language === 'x-unknown' || fields.language === 'x-default') delete fields.language;
  const position = positionOf(
    raw['exif:GPSLatitude'],
    raw['exif:GPSLongitude'],
    raw['exif:GPSLatitudeRef'],
    raw['exif:GPSLongitudeRef'],
  );
  return Object.assign(fields, position);
}

/** The fields from properties that will do where nothing better exists: a headline for a title. */
export function xmpStandIns(raw: Raw): Fields {
  const stars = starsOf(raw['MicrosoftPhoto:Rating']);
  return Object.assign(pickWithoutFiller(raw, STAND_INS), leafKeywords(raw), stars);
}
