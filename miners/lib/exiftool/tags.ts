/** The tags, by ExifTool's names, that hold each field in images, PDF and XMP files. */
import { COMMON_FIELDS } from '../../../src/model/fields.js';

interface Holders {
  /** Always written. */
  main: string;
  /** Kept in agreement where the file has them. */
  copies?: string;
  /** Read only for want of the others, so left alone until the field is removed. */
  standIns?: string;
}

export const TAGS: Readonly<Record<string, Holders>> = {
  title: {
    main: 'XMP-dc:Title PDF:Title',
    copies: 'IPTC:ObjectName IFD0:XPTitle ExifIFD:ImageTitle PNG:Title XMP-pdf:Title XMP-xmp:Title',
    standIns: 'XMP-photoshop:Headline IPTC:Headline XMP-acdsee:Caption',
  },
  description: {
    main: 'XMP-dc:Description PDF:Subject',
    copies: `IPTC:Caption-Abstract IFD0:ImageDescription PNG:Description XMP-tiff:ImageDescription
      XMP-xmp:Description XMP-pdf:Subject`,
    standIns: `IFD0:XPComment IFD0:XPSubject ExifIFD:UserComment XMP-exif:UserComment
      XMP-acdsee:Notes PNG:Comment File:Comment`,
  },
  creator: {
    main: 'XMP-dc:Creator PDF:Author',
    copies: `IPTC:By-line IFD0:Artist IFD0:XPAuthor PNG:Author PNG:Artist XMP-tiff:Artist
      XMP-pdf:Author XMP-xmp:Author XMP-xmpDM:Artist`,
    standIns: 'ExifIFD:Photographer XMP-acdsee:Author',
  },
  tags: {
    main: 'XMP-dc:Subject PDF:Keywords',
    copies: 'IPTC:Keywords IFD0:XPKeywords XMP-pdf:Keywords XMP-xmp:Keywords PDF:AppleKeywords',
  },
  date: {
    main: 'XMP-photoshop:DateCreated',
    copies: 'XMP-exif:DateTimeOriginal PNG:CreationTime',
    standIns: `XMP-xmp:CreateDate ExifIFD:CreateDate XMP-exif:DateTimeDigitized
      XMP-pdf:CreationDate XMP-dc:Date`,
  },
  rating: { main: 'XMP-xmp:Rating', copies: 'IFD0:Rating XMP-acdsee:Rating' },
  language: { main: 'XMP-dc:Language', copies: 'IPTC:LanguageIdentifier' },
  copyright: {
    main: 'XMP-dc:Rights',
    copies:
      'IPTC:CopyrightNotice IFD0:Copyright PNG:Copyright XMP-tiff:Copyright XMP-pdf:Copyright',
  },
  make: { main: 'XMP-tiff:Make', copies: 'IFD0:Make PNG:Make' },
  model: { main: 'XMP-tiff:Model', copies: 'IFD0:Model PNG:Model' },
  latitude: { main: 'XMP-exif:GPSLatitude' },
  longitude: { main: 'XMP-exif:GPSLongitude' },
  album: { main: 'XMP-xmpDM:Album' },
  genre: { main: 'XMP-xmpDM:Genre' },
  track: { main: 'XMP-xmpDM:TrackNumber' },
};

export const XMP_FIELDS = Object.keys(TAGS);

/** Declared fields are properties of metamine's own namespace. */
export const OWN_GROUP = 'XMP-metamine';
/** ExifTool takes only names in ASCII. */
export const isOwnProperty = (field: string): boolean =>
  !Object.hasOwn(COMMON_FIELDS, field) && /^[a-z][\w-]+$/.test(field);
export const ownTagName = (field: string): string => field.replace(/^./, (c) => c.toUpperCase());

export const names = (list = ''): string[] => list.split(/\s+/).filter(Boolean);

/** What the miner calls the copies of the keywords. */
export const KEYWORD_KEYS = names('Keywords XPKeywords pdf:Keywords xmp:Keywords');

/** Tags that hold a real list. The others get its items joined. */
export const LISTS = names(
  'XMP-dc:Creator XMP-dc:Subject IPTC:By-line IPTC:Keywords PDF:Keywords PDF:AppleKeywords',
);

/** Tags with a text for each language. Only the default one is written. */
export const TRANSLATED = names(
  'XMP-dc:Title XMP-dc:Description XMP-dc:Rights XMP-tiff:ImageDescription XMP-tiff:Copyright',
);

/** Keyword trees, whose items are paths such as `Places|France|Paris`, with their separators. */
export const KEYWORD_TREES = Object.entries({
  'XMP-lr:HierarchicalSubject': '|',
  'XMP-digiKam:TagsList': '/',
  'XMP-microsoft:LastKeywordXMP': '/',
});

/** Windows keeps stars as a percentage. */
export const PERCENT_RATINGS = names('IFD0:RatingPercent XMP-microsoft:RatingPercent');
export const PERCENT_OF_STARS = [0, 1, 25, 50, 75, 99];
