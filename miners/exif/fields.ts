import { COMMON_FIELDS } from '../../src/model/fields.js';
import type { Fields } from '../../src/model/fields.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { fittingValue } from '../../src/model/values.js';
import { apexFields, positionOf, starsOf, withoutZeros } from '../lib/camera/values.js';
import { isZeroDate, pickWithoutJunk } from '../lib/junk.js';
import { plainKeysOf } from '../lib/tag-table.js';
import { xmpFields, xmpStandIns } from '../lib/xmp/fields.js';
import { newerIptcFields } from './iptc-digest.js';
import { lensNamedBy } from './maker-notes.js';
import {
  CAMERA_FALLBACKS,
  CAMERA_TAGS,
  EXIF_TAGS,
  IPTC_FALLBACKS,
  IPTC_TAGS,
  TEXT_TAGS,
} from './tags.js';

/** The keys of each kind of metadata that an image has. */
export type Layers = Partial<Record<'xmp' | 'iptc' | 'exif' | 'text', Raw>>;

const IPTC = plainKeysOf(IPTC_TAGS);
const IPTC_STAND_INS = plainKeysOf(IPTC_FALLBACKS);
const EXIF = plainKeysOf(EXIF_TAGS);
const CAMERA = plainKeysOf(CAMERA_TAGS);
const CAMERA_STAND_INS = plainKeysOf(CAMERA_FALLBACKS);
const TEXT = plainKeysOf(TEXT_TAGS);

/** A date with the time or offset that another key holds; without it, if that does not fit. */
function dateOf(date: RawValue | undefined, rest: RawValue | undefined): Fields | undefined {
  if (typeof date !== 'string') return undefined;
  const value =
    (typeof rest === 'string' && fittingValue('date', `${date} ${rest}`, COMMON_FIELDS)) ||
    fittingValue('date', date, COMMON_FIELDS);
  return typeof value === 'string' && !isZeroDate(value) ? { date: value } : undefined;
}

function textFields(text: Raw): Fields {
  const entries = Object.entries(text).map(([key, value]) => [key.toLowerCase(), value] as const);
  return pickWithoutJunk(Object.fromEntries(entries), TEXT);
}

/** The most that a tag of 16 bits holds: for ISO it says "more", and as a rating it is -1. */
const ALL_ONES = 0xffff;

function cameraFields(exif: Raw): Fields {
  const fields = withoutZeros(pickWithoutJunk(exif, CAMERA));
  if (fields.iso === ALL_ONES) delete fields.iso;
  return fields;
}

function cameraStandIns(exif: Raw): Fields {
  const lens = Array.isArray(exif.LensInfo) && lensNamedBy(exif.LensInfo);
  return {
    ...(lens && { lens }),
    ...apexFields(exif.ApertureValue, exif.ShutterSpeedValue),
    ...pickWithoutJunk(exif, CAMERA_STAND_INS),
  };
}

/**
 * A date that EXIF cannot spell, such as a year, which an edit leaves in both of XMP's properties.
 * One with a time counts only while the capture time agrees with it.
 */
function dateBeyondExif(xmp: Raw | undefined, captured: string): string | undefined {
  const stated = xmp?.['exif:DateTimeOriginal'];
  const date = stated === xmp?.['photoshop:DateCreated'] && dateOf(stated, undefined)?.date;
  const [, clock, seconds, zone] = /^(.*T..:..)(:..)?(?:\.\d+)?(.*)$/.exec(date || '') ?? [];
  const agrees = !clock || (captured.startsWith(clock + (seconds ?? ':00')) && (!seconds || zone));
  return (agrees && date) || undefined;
}

/** XMP outranks IPTC, which outranks EXIF, but the date and the camera are as EXIF captured them. */
export function fieldsOf({ xmp, iptc, exif, text }: Layers, isIptcNewer = false): Fields {
  const fields: Fields = {};
  const inIptc = iptc && {
    ...pickWithoutJunk(iptc, IPTC),
    ...dateOf(iptc.DateCreated, iptc.TimeCreated),
  };
  const inXmp = xmp && xmpFields(xmp);
  const captured = dateOf(exif?.DateTimeOriginal, exif?.OffsetTimeOriginal)?.date;
  const lowestFirst = [
    exif && cameraStandIns(exif),
    iptc && pickWithoutJunk(iptc, IPTC_STAND_INS),
    xmp && xmpStandIns(xmp),
    text && textFields(text),
    exif && !captured && dateOf(exif.CreateDate, exif.OffsetTimeDigitized),
    exif && starsOf(exif.RatingPercent),
    exif?.Rating === ALL_ONES && { rating: -1 },
    exif && pickWithoutJunk(exif, EXIF),
    exif &&
      positionOf(exif.GPSLatitude, exif.GPSLongitude, exif.GPSLatitudeRef, exif.GPSLongitudeRef),
    inIptc,
    inXmp,
    isIptcNewer && inIptc && inXmp && newerIptcFields(inIptc, inXmp),
    exif && cameraFields(exif),
  ];
  Object.assign(fields, ...lowestFirst);
  // Before EXIF had offsets, programs kept the same time with its offset in XMP or IPTC.
  if (captured && !fields.date?.startsWith(captured))
    fields.date = dateBeyondExif(xmp, captured) ?? captured;
  return fields;
}
