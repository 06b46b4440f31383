import { COMMON_FIELDS } from '../../src/model/fields.js';
import type { Fields } from '../../src/model/fields.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { fittingValue } from '../../src/model/values.js';
import type { FieldMap } from '../../src/model/values.js';
import { pickWithoutFiller, positionOf, starsOf } from '../lib/camera/values.js';
import { xmpFields, xmpStandIns } from '../lib/xmp/fields.js';

/** The keys of each kind of metadata that an image has. */
export type Layers = Partial<Record<'xmp' | 'iptc' | 'exif' | 'text', Raw>>;

const IPTC: FieldMap = {
  title: ['ObjectName'],
  description: ['Caption'],
  creator: ['Byline'],
  tags: ['Keywords'],
  copyright: ['CopyrightNotice'],
  language: ['LanguageIdentifier'],
};

const IPTC_STAND_INS: FieldMap = { title: ['Headline'] };

const EXIF: FieldMap = {
  title: ['ImageTitle', 'XPTitle'],
  description: ['ImageDescription', 'XPComment', 'XPSubject', 'UserComment'],
  creator: ['Artist', 'XPAuthor', 'Photographer'],
  tags: ['XPKeywords'],
  rating: ['Rating'],
  copyright: ['Copyright'],
};

const CAMERA: FieldMap = { make: ['Make'], model: ['Model'] };

/** PNG keywords in lower case. ImageMagick writes those with `exif:`. */
const TEXT: FieldMap = {
  title: ['title'],
  description: ['description', 'comment'],
  creator: ['author', 'artist'],
  tags: ['keywords'],
  date: ['exif:datetimeoriginal', 'creation time'],
  copyright: ['copyright'],
  make: ['make', 'exif:make'],
  model: ['model', 'exif:model'],
};

/** A date with the time or offset that another key holds; without it, if that does not fit. */
function dateOf(date: RawValue | undefined, rest: RawValue | undefined): Fields | undefined {
  if (typeof date !== 'string') return undefined;
  const value =
    (typeof rest === 'string' && fittingValue('date', `${date} ${rest}`, COMMON_FIELDS)) ||
    fittingValue('date', date, COMMON_FIELDS);
  return typeof value === 'string' ? { date: value } : undefined;
}

function textFields(text: Raw): Fields {
  const entries = Object.entries(text).map(([key, value]) => [key.toLowerCase(), value] as const);
  return pickWithoutFiller(Object.fromEntries(entries), TEXT);
}

/** XMP outranks IPTC, which outranks EXIF, but the date and the camera are as EXIF captured them. */
export function fieldsOf({ xmp, iptc, exif, text }: Layers): Fields {
  const fields: Fields = {};
  const captured = dateOf(exif?.DateTimeOriginal, exif?.OffsetTimeOriginal)?.date;
  const lowestFirst = [
    iptc && pickWithoutFiller(iptc, IPTC_STAND_INS),
    xmp && xmpStandIns(xmp),
    text && textFields(text),
    exif && !captured && dateOf(exif.CreateDate, exif.OffsetTimeDigitized),
    exif && starsOf(exif.RatingPercent),
    exif && pickWithoutFiller(exif, EXIF),
    exif &&
      positionOf(exif.GPSLatitude, exif.GPSLongitude, exif.GPSLatitudeRef, exif.GPSLongitudeRef),
    iptc && pickWithoutFiller(iptc, IPTC),
    iptc && dateOf(iptc.DateCreated, iptc.TimeCreated),
    xmp && xmpFields(xmp),
    exif && pickWithoutFiller(exif, CAMERA),
  ];
  Object.assign(fields, ...lowestFirst);
  // Before EXIF had offsets, programs kept the same time with its offset in XMP or IPTC.
  if (captured && !fields.date?.startsWith(captured)) fields.date = captured;
  return fields;
}
