import type { Fields } from '../../../src/model/fields.js';
import type { Raw, RawValue } from '../../../src/model/record.js';
import { apexFields, positionOf, starsOf, withoutZeros } from '../camera/values.js';
import { isbnAmong } from '../isbn.js';
import { pickWithoutJunk } from '../junk.js';
import { plainKeysOf } from '../tag-table.js';
import { keywordFields, leafKeywords } from './keywords.js';
import { FACE_REGIONS, PLACE_PARTS, PLACE_STRUCTURES, XMP_FALLBACKS, XMP_TAGS } from './tags.js';

const FIELDS = plainKeysOf(XMP_TAGS);
const STAND_INS = plainKeysOf(XMP_FALLBACKS);

/** The colours that these programs keep as numbers. */
const COLOURS = Object.entries({
  'digiKam:ColorLabel': ',Red,Orange,Yellow,Green,Blue,Magenta,Gray,Black,White'.split(','),
  'darktable:colorlabels': 'Red,Yellow,Green,Blue,Purple'.split(','),
});

const structuresIn = (value: RawValue | undefined): Raw[] =>
  [value].flat().filter((item) => typeof item === 'object' && item !== null) as Raw[];

/** Writers choose their own prefixes for the namespaces inside a structure. */
function partOf(structure: Raw, name: string): RawValue | undefined {
  for (const key in structure) if (key.endsWith(`:${name}`)) return structure[key];
  return undefined;
}

function namedFaces(raw: Raw): string[] {
  return FACE_REGIONS.flatMap(({ key, list, name }) =>
    structuresIn(raw[key])
      .flatMap((regions) => structuresIn(partOf(regions, list)))
      .filter((region) => (partOf(region, 'Type') ?? 'Face') === 'Face')
      .map((region) => partOf(region, name))
      .filter((person) => typeof person === 'string'),
  );
}

/** The fields from the properties that are meant for them. */
export function xmpFields(raw: Raw): Fields {
  const fields = withoutZeros(pickWithoutJunk(raw, FIELDS));
  const faces = FACE_REGIONS.some(({ key }) => key in raw) ? namedFaces(raw) : [];
  if (faces.length > 0) fields.people = [...new Set([...(fields.people ?? []), ...faces])];
  const position = positionOf(
    raw['exif:GPSLatitude'],
    raw['exif:GPSLongitude'],
    raw['exif:GPSLatitudeRef'],
    raw['exif:GPSLongitudeRef'],
  );
  return Object.assign(keywordFields(raw, fields), position);
}

function structuredPlace(raw: Raw): Fields | undefined {
  const key = PLACE_STRUCTURES.find((name) => name in raw);
  const [place] = key ? structuresIn(raw[key]) : [];
  return place && pickWithoutJunk(place, PLACE_PARTS);
}

/** The fields from properties that will do where nothing better exists: a headline for a title. */
export function xmpStandIns(raw: Raw): Fields {
  const fields: Fields = {
    ...apexFields(raw['exif:ApertureValue'], raw['exif:ShutterSpeedValue']),
    ...structuredPlace(raw),
    ...pickWithoutJunk(raw, STAND_INS),
    ...leafKeywords(raw),
    ...starsOf(raw['MicrosoftPhoto:Rating']),
  };
  if (raw['digiKam:PickLabel'] === '1' || raw['xmpDM:pick'] === '-1') fields.rating ||= -1;
  for (const [key, colours] of COLOURS) {
    const colour = key in raw && colours[Number([raw[key]].flat()[0])];
    if (colour) fields.label ??= colour;
  }
  const isbn = isbnAmong(raw['dc:identifier']) ?? isbnAmong(raw['xmp:Identifier']);
  if (isbn) fields.isbn ??= isbn;
  return fields;
}
