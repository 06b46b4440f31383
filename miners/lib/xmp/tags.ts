/** Where XMP holds each field, for reading and for writing. */
import { computed, copy, joinTables, main, read, standIn, writableFieldsOf } from '../tag-table.js';
import type { TagTable } from '../tag-table.js';

export const XMP_TAGS: TagTable = {
  title: [
    main('dc:title', 'XMP-dc:Title', { isTranslated: true }),
    copy('pdf:Title', 'XMP-pdf:Title'),
    copy('xmp:Title', 'XMP-xmp:Title'),
  ],
  description: [
    main('dc:description', 'XMP-dc:Description', { isTranslated: true }),
    copy('tiff:ImageDescription', 'XMP-tiff:ImageDescription', { isTranslated: true }),
    copy('xmp:Description', 'XMP-xmp:Description'),
    copy('pdf:Subject', 'XMP-pdf:Subject'),
  ],
  creator: [
    main('dc:creator', 'XMP-dc:Creator', { isList: true }),
    copy('tiff:Artist', 'XMP-tiff:Artist'),
    copy('pdf:Author', 'XMP-pdf:Author'),
    copy('xmp:Author', 'XMP-xmp:Author'),
    copy('xmpDM:artist', 'XMP-xmpDM:Artist'),
  ],
  tags: [
    main('dc:subject', 'XMP-dc:Subject', { isList: true }),
    copy('pdf:Keywords', 'XMP-pdf:Keywords'),
    copy('xmp:Keywords', 'XMP-xmp:Keywords'),
    read('photoshop:Keywords'),
  ],
  date: [
    copy('exif:DateTimeOriginal', 'XMP-exif:DateTimeOriginal'),
    main('photoshop:DateCreated', 'XMP-photoshop:DateCreated'),
    standIn('xmp:CreateDate', 'XMP-xmp:CreateDate'),
  ],
  rating: [main('xmp:Rating', 'XMP-xmp:Rating')],
  language: [main('dc:language', 'XMP-dc:Language')],
  copyright: [
    main('dc:rights', 'XMP-dc:Rights', { isTranslated: true }),
    copy('tiff:Copyright', 'XMP-tiff:Copyright', { isTranslated: true }),
    read('photoshop:Copyright'),
    copy(undefined, 'XMP-pdf:Copyright'),
  ],
  make: [main('tiff:Make', 'XMP-tiff:Make')],
  model: [main('tiff:Model', 'XMP-tiff:Model')],
  latitude: [main('exif:GPSLatitude', 'XMP-exif:GPSLatitude', { isComputed: true })],
  longitude: [main('exif:GPSLongitude', 'XMP-exif:GPSLongitude', { isComputed: true })],
  album: [main('xmpDM:album', 'XMP-xmpDM:Album')],
  genre: [main('xmpDM:genre', 'XMP-xmpDM:Genre')],
  track: [main('xmpDM:trackNumber', 'XMP-xmpDM:TrackNumber')],
};

/** Keyword trees, whose items are paths such as `Places|France|Paris`. Their leaves are tags. */
export const KEYWORD_TREES = [
  { key: 'lr:hierarchicalSubject', name: 'XMP-lr:HierarchicalSubject', separator: '|' },
  { key: 'digiKam:TagsList', name: 'XMP-digiKam:TagsList', separator: '/' },
  { key: 'MicrosoftPhoto:LastKeywordXMP', name: 'XMP-microsoft:LastKeywordXMP', separator: '/' },
];

/** Properties that will do where the file has nothing better, in XMP or elsewhere. */
export const XMP_FALLBACKS: TagTable = {
  title: [
    standIn('photoshop:Headline', 'XMP-photoshop:Headline'),
    standIn('acdsee:caption', 'XMP-acdsee:Caption'),
  ],
  description: [
    read('photoshop:Caption'),
    standIn('acdsee:notes', 'XMP-acdsee:Notes'),
    standIn('exif:UserComment', 'XMP-exif:UserComment'),
  ],
  creator: [read('dc:Creator'), standIn('acdsee:author', 'XMP-acdsee:Author')],
  tags: KEYWORD_TREES.map(({ key }) => computed(key)),
  date: [
    standIn('exif:DateTimeDigitized', 'XMP-exif:DateTimeDigitized'),
    standIn('pdf:CreationDate', 'XMP-pdf:CreationDate'),
    standIn('dc:date', 'XMP-dc:Date'),
  ],
  rating: [computed('MicrosoftPhoto:Rating'), copy('acdsee:rating', 'XMP-acdsee:Rating')],
};

export const ALL_XMP_TAGS = joinTables(XMP_TAGS, XMP_FALLBACKS);

/** The fields that can be written to XMP. */
export const XMP_FIELDS = writableFieldsOf(XMP_TAGS);
