import type { Fields } from '../../../src/model/fields.js';
import type { Raw } from '../../../src/model/record.js';
import type { FieldMap } from '../../../src/model/values.js';
import { pickWithoutFiller, positionOf, starsOf } from '../camera/values.js';

const FIELDS: FieldMap = {
  title: ['dc:title', 'pdf:Title', 'xmp:Title'],
  description: ['dc:description', 'tiff:ImageDescription', 'xmp:Description', 'pdf:Subject'],
  creator: ['dc:creator', 'tiff:Artist', 'pdf:Author', 'xmp:Author', 'xmpDM:artist'],
  tags: ['dc:subject', 'pdf:Keywords', 'xmp:Keywords', 'photoshop:Keywords'],
  date: ['exif:DateTimeOriginal', 'photoshop:DateCreated', 'xmp:CreateDate'],
  rating: ['xmp:Rating'],
  language: ['dc:language'],
  copyright: ['dc:rights', 'tiff:Copyright', 'photoshop:Copyright'],
  make: ['tiff:Make'],
  model: ['tiff:Model'],
  album: ['xmpDM:album'],
  genre: ['xmpDM:genre'],
  track: ['xmpDM:trackNumber'],
};

const STAND_INS: FieldMap = {
  title: ['photoshop:Headline', 'acdsee:caption'],
  description: ['photoshop:Caption', 'acdsee:notes', 'exif:UserComment'],
  creator: ['dc:Creator', 'acdsee:author'],
  date: ['exif:DateTimeDigitized', 'pdf:CreationDate', 'dc:date'],
  rating: ['acdsee:rating'],
};

/** Keyword trees, whose items are paths such as `Places|France|Paris`, with their separators. */
const KEYWORD_TREES = Object.entries({
  'lr:hierarchicalSubject': '|',
  'digiKam:TagsList': '/',
  'MicrosoftPhoto:LastKeywordXMP': '/',
});

function leafKeywords(raw: Raw): Fields | undefined {
  for (const [key, separator] of KEYWORD_TREES) {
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
