/** Where images hold each field besides XMP, for reading and for writing. */
import { allKeysOf, computed, copy, joinTables, read, standIn } from '../lib/tag-table.js';
import type { TagTable } from '../lib/tag-table.js';
import { ALL_XMP_TAGS, XMP_FALLBACKS, XMP_TAGS } from '../lib/xmp/tags.js';

export const IPTC_TAGS: TagTable = {
  title: [copy('ObjectName', 'IPTC:ObjectName')],
  description: [copy('Caption', 'IPTC:Caption-Abstract')],
  creator: [copy('Byline', 'IPTC:By-line', { isList: true })],
  tags: [copy('Keywords', 'IPTC:Keywords', { isList: true })],
  date: [computed('DateCreated')],
  copyright: [copy('CopyrightNotice', 'IPTC:CopyrightNotice')],
  language: [copy('LanguageIdentifier', 'IPTC:LanguageIdentifier')],
  location: [copy('Sublocation', 'IPTC:Sub-location')],
  city: [copy('City', 'IPTC:City')],
  region: [copy('State', 'IPTC:Province-State')],
  country: [copy('Country', 'IPTC:Country-PrimaryLocationName')],
};

export const IPTC_FALLBACKS: TagTable = { title: [standIn('Headline', 'IPTC:Headline')] };

export const EXIF_TAGS: TagTable = {
  title: [copy('ImageTitle', 'ExifIFD:ImageTitle'), copy('XPTitle', 'IFD0:XPTitle')],
  description: [
    copy('ImageDescription', 'IFD0:ImageDescription'),
    standIn('XPComment', 'IFD0:XPComment'),
    standIn('XPSubject', 'IFD0:XPSubject'),
    standIn('UserComment', 'ExifIFD:UserComment'),
  ],
  creator: [
    copy('Artist', 'IFD0:Artist'),
    copy('XPAuthor', 'IFD0:XPAuthor'),
    standIn('Photographer', 'ExifIFD:Photographer'),
  ],
  tags: [copy('XPKeywords', 'IFD0:XPKeywords')],
  date: [
    computed('DateTimeOriginal'),
    standIn('CreateDate', 'ExifIFD:CreateDate', { isComputed: true }),
  ],
  rating: [copy('Rating', 'IFD0:Rating'), computed('RatingPercent')],
  copyright: [copy('Copyright', 'IFD0:Copyright')],
  latitude: [computed('GPSLatitude')],
  longitude: [computed('GPSLongitude')],
};

/** The EXIF tags that outrank XMP, whose copies of them editors let go stale. */
export const CAMERA_TAGS: TagTable = {
  make: [copy('Make', 'IFD0:Make')],
  model: [copy('Model', 'IFD0:Model')],
  lens: [copy('LensModel', 'ExifIFD:LensModel')],
  iso: [copy('ISO', 'ExifIFD:ISO')],
  aperture: [copy('FNumber', 'ExifIFD:FNumber')],
  focal_length: [copy('FocalLength', 'ExifIFD:FocalLength')],
  exposure: [copy('ExposureTime', 'ExifIFD:ExposureTime')],
};

/** Keys with `maker:` come from the maker's own notes and segments. */
export const CAMERA_FALLBACKS: TagTable = {
  date: [read('maker:DateTimeOriginal')],
  lens: [read('maker:LensModel'), standIn('LensInfo', 'ExifIFD:LensInfo', { isComputed: true })],
  iso: [
    standIn('RecommendedExposureIndex', 'ExifIFD:RecommendedExposureIndex'),
    standIn('ISOSpeed', 'ExifIFD:ISOSpeed'),
    read('maker:ISO'),
  ],
  aperture: [standIn('ApertureValue', 'ExifIFD:ApertureValue', { isComputed: true })],
  exposure: [standIn('ShutterSpeedValue', 'ExifIFD:ShutterSpeedValue', { isComputed: true })],
  orientation: [computed('Orientation')],
};

/** PNG keywords and comments, in lower case. ImageMagick writes those with `exif:`. */
export const TEXT_TAGS: TagTable = {
  title: [copy('title', 'PNG:Title')],
  description: [
    copy('description', 'PNG:Description'),
    standIn('comment', 'PNG:Comment'),
    standIn(undefined, 'File:Comment'),
  ],
  creator: [copy('author', 'PNG:Author'), copy('artist', 'PNG:Artist')],
  tags: [read('keywords')],
  date: [read('exif:datetimeoriginal'), copy('creation time', 'PNG:CreationTime')],
  copyright: [copy('copyright', 'PNG:Copyright')],
  make: [copy('make', 'PNG:Make'), read('exif:make')],
  model: [copy('model', 'PNG:Model'), read('exif:model')],
};

export const ALL_IMAGE_TAGS = joinTables(
  IPTC_TAGS,
  IPTC_FALLBACKS,
  EXIF_TAGS,
  CAMERA_TAGS,
  CAMERA_FALLBACKS,
  TEXT_TAGS,
  ALL_XMP_TAGS,
);

export const KEY_TABLES = {
  XMP: allKeysOf(XMP_TAGS),
  IPTC: allKeysOf(IPTC_TAGS),
  EXIF: allKeysOf(joinTables(EXIF_TAGS, CAMERA_TAGS)),
  'PNG text, comments': allKeysOf(TEXT_TAGS),
  'Failing those': allKeysOf(joinTables(XMP_FALLBACKS, IPTC_FALLBACKS, CAMERA_FALLBACKS)),
};
