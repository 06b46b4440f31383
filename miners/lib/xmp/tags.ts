/** Where XMP holds each field, for reading and for writing. */
import { computed, copy, joinTables, main, read, standIn, writableFieldsOf } from '../tag-table.js';
import type { TagTable } from '../tag-table.js';

/** Keyword trees, whose items are paths such as `Places|France|Paris`. Their leaves are tags. */
export const KEYWORD_TREES = [
  { key: 'lr:hierarchicalSubject', name: 'XMP-lr:HierarchicalSubject', separator: '|' },
  { key: 'digiKam:TagsList', name: 'XMP-digiKam:TagsList', separator: '/' },
  { key: 'MicrosoftPhoto:LastKeywordXMP', name: 'XMP-microsoft:LastKeywordXMP', separator: '/' },
];

/** The structures that hold regions of a picture: the part that lists them, and a region's name. */
export const FACE_REGIONS = [
  { key: 'mwg-rs:Regions', list: 'RegionList', name: 'Name' },
  { key: 'MP:RegionInfo', list: 'Regions', name: 'PersonDisplayName' },
  { key: 'acdsee-rs:Regions', list: 'RegionList', name: 'Name' },
];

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
  people: [
    main('Iptc4xmpExt:PersonInImage', 'XMP-iptcExt:PersonInImage', { isList: true }),
    copy('mediapro:People', 'XMP-mediapro:People', { isList: true }),
    ...FACE_REGIONS.map(({ key }) => computed(key)),
  ],
  tag_paths: KEYWORD_TREES.map(({ key, name }, at) =>
    (at === 0 ? main : copy)(key, name, { isList: true, isComputed: true }),
  ),
  label: [main('xmp:Label', 'XMP-xmp:Label')],
  lens: [main('exifEX:LensModel', 'XMP-exifEX:LensModel'), main('aux:Lens', 'XMP-aux:Lens')],
  iso: [
    copy('exifEX:PhotographicSensitivity', 'XMP-exifEX:PhotographicSensitivity'),
    main('exif:ISOSpeedRatings', 'XMP-exif:ISO', { isList: true }),
  ],
  aperture: [main('exif:FNumber', 'XMP-exif:FNumber')],
  focal_length: [main('exif:FocalLength', 'XMP-exif:FocalLength')],
  exposure: [main('exif:ExposureTime', 'XMP-exif:ExposureTime')],
  location: [main('Iptc4xmpCore:Location', 'XMP-iptcCore:Location')],
  city: [main('photoshop:City', 'XMP-photoshop:City')],
  region: [main('photoshop:State', 'XMP-photoshop:State')],
  country: [main('photoshop:Country', 'XMP-photoshop:Country')],
  album_artist: [read('xmpDM:albumArtist')],
  composer: [main('xmpDM:composer', 'XMP-xmpDM:Composer')],
  disc: [main('xmpDM:discNumber', 'XMP-xmpDM:DiscNumber')],
  publisher: [main('dc:publisher', 'XMP-dc:Publisher', { isList: true })],
  series: [main('prism:seriesTitle', 'XMP-prism:SeriesTitle'), read('calibre:series')],
  isbn: [main('prism:isbn', 'XMP-prism:ISBN', { isList: true }), read('pdfx:isbn')],
};

/** IPTC's structures for a place, and the field of each of their parts. */
export const PLACE_STRUCTURES = ['Iptc4xmpExt:LocationShown', 'Iptc4xmpExt:LocationCreated'];
export const PLACE_PARTS = {
  location: ['Iptc4xmpExt:Sublocation', 'Iptc4xmpExt:LocationName'],
  city: ['Iptc4xmpExt:City'],
  region: ['Iptc4xmpExt:ProvinceState'],
  country: ['Iptc4xmpExt:CountryName'],
};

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
  rating: [
    computed('MicrosoftPhoto:Rating'),
    copy('acdsee:rating', 'XMP-acdsee:Rating'),
    standIn('digiKam:PickLabel', 'XMP-digiKam:PickLabel', { isComputed: true }),
    standIn('xmpDM:pick', 'XMP-xmpDM:Pick', { isComputed: true }),
  ],
  label: [
    standIn('photoshop:LabelColor', 'XMP-photoshop:LabelColor'),
    standIn('digiKam:ColorLabel', 'XMP-digiKam:ColorLabel', { isComputed: true }),
    computed('darktable:colorlabels'),
  ],
  lens: [standIn('MicrosoftPhoto:LensModel', 'XMP-microsoft:LensModel')],
  aperture: [standIn('exif:ApertureValue', 'XMP-exif:ApertureValue', { isComputed: true })],
  exposure: [standIn('exif:ShutterSpeedValue', 'XMP-exif:ShutterSpeedValue', { isComputed: true })],
  ...Object.fromEntries(
    Object.keys(PLACE_PARTS).map((field) => [field, PLACE_STRUCTURES.map(computed)]),
  ),
  isbn: [computed('dc:identifier'), computed('xmp:Identifier')],
};

export const ALL_XMP_TAGS = joinTables(XMP_TAGS, XMP_FALLBACKS);

/** The fields that can be written to XMP. */
export const XMP_FIELDS = writableFieldsOf(XMP_TAGS);
