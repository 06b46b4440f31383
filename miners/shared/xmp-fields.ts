import { COMMON_FIELDS } from '../../src/model/fields.js';
import type { Fields } from '../../src/model/fields.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { fittingValue, pickFields } from '../../src/model/values.js';
import type { FieldMap } from '../../src/model/values.js';

const FIELDS: FieldMap = {
  title: ['dc:title', 'pdf:Title', 'xmp:Title', 'photoshop:Headline', 'acdsee:caption'],
  description: [
    ...['dc:description', 'tiff:ImageDescription', 'xmp:Description', 'pdf:Subject'],
    ...['photoshop:Caption', 'acdsee:notes', 'exif:UserComment'],
  ],
  creator: ['dc:creator', 'tiff:Artist', 'pdf:Author', 'xmp:Author', 'xmpDM:artist'],
  tags: ['dc:subject', 'pdf:Keywords', 'xmp:Keywords', 'photoshop:Keywords'],
  date: [
    ...['exif:DateTimeOriginal', 'photoshop:DateCreated', 'xmp:CreateDate'],
    ...['exif:DateTimeDigitized', 'pdf:CreationDate', 'dc:date'],
  ],
  rating: ['xmp:Rating', 'acdsee:rating'],
  language: ['dc:language'],
  copyright: ['dc:rights', 'tiff:Copyright', 'photoshop:Copyright'],
  make: ['tiff:Make'],
  model: ['tiff:Model'],
  album: ['xmpDM:album'],
  genre: ['xmpDM:genre'],
  track: ['xmpDM:trackNumber'],
};

/** Keyword trees, whose items are paths such as `Places|France|Paris`. */
const KEYWORD_TREES = [
  ['lr:hierarchicalSubject', '|'],
  ['digiKam:TagsList', '/'],
  ['MicrosoftPhoto:LastKeywordXMP', '/'],
] as const;

function leafKeywords(raw: Raw): string[] {
  return KEYWORD_TREES.flatMap(([key, separator]) =>
    [raw[key]].flat().flatMap((path) => {
      return typeof path === 'string' ? path.slice(path.lastIndexOf(separator) + 1) : [];
    }),
  );
}

/** XMP writes `48,51.5N` or `48,51,30N`; some programs write signed decimals or rationals. */
function degreesOf(value: RawValue | undefined, reference: RawValue | undefined): number {
  const text = Array.isArray(value)
    ? value.filter((part) => typeof part === 'string').join()
    : value;
  if (typeof text !== 'string') return NaN;
  const parts = text.match(/\d+(?:\.\d+)?(?:\/\d+)?/g) ?? ['NaN'];
  const degrees = parts.reduce((sum, part, place) => {
    const [numerator, denominator = 1] = part.split('/');
    return sum + Number(numerator) / Number(denominator) / 60 ** place;
  }, 0);
  const signed = typeof reference === 'string' ? text + reference.charAt(0) : text;
  return /^\s*-|[SW]\s*$/i.test(signed) ? -degrees : degrees;
}

/** A pair of coordinates. Receivers without a fix write 0, 0. */
export function positionOf(latitude: number, longitude: number): Fields {
  const isValid = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
  if (!isValid || (latitude === 0 && longitude === 0)) return {};
  const round = (degrees: number): number => Math.round(degrees * 1e7) / 1e7 + 0;
  return { latitude: round(latitude), longitude: round(longitude) };
}

/** Windows keeps stars as a percentage: 1, 25, 50, 75 or 99. */
export function starsOf(percent: number): number {
  return percent === 0 ? 0 : Math.round(percent / 25) + 1;
}

export function xmpFields(raw: Raw): Fields {
  const fields = pickFields(raw, FIELDS);
  if (!fields.tags) {
    const tags = fittingValue('tags', leafKeywords(raw), COMMON_FIELDS);
    if (Array.isArray(tags)) fields.tags = tags;
  }
  const percent = Number(raw['MicrosoftPhoto:Rating'] ?? NaN);
  if (percent >= 0 && percent <= 100) fields.rating ??= starsOf(percent);
  if (fields.language === 'x-unknown' || fields.language === 'x-default') delete fields.language;
  const latitude = degreesOf(raw['exif:GPSLatitude'], raw['exif:GPSLatitudeRef']);
  const longitude = degreesOf(raw['exif:GPSLongitude'], raw['exif:GPSLongitudeRef']);
  return Object.assign(fields, positionOf(latitude, longitude));
}
