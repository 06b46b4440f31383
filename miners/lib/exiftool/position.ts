/** The tags of a position besides those of the table. */
import type { FieldChanges } from '../../../src/model/scribe.js';
import type { Listing } from '../native-values.js';
import type { TagPlan } from './tag-plan.js';

/** All that a receiver notes: also the height, the direction, the time and the place aimed at. */
const PARTS =
  /^GPS:GPS|^XMP-[\w-]+:\w*GPS|^XMP-drone-dji:(?:Latitude|Longitude|\w+Altitude)$|^(?:Keys|ItemList|UserData):(?:GPSCoordinates|Location(?:Information|AccuracyHorizontal))/;
const COORDINATES = /(?:GPS\w*(?:Latitude|Longitude|Longtitude)|GPSCoordinates)(?:-[a-z]{3}.*)?$/;

/** A movie holds both angles and the height in one value. */
const MOVIE_TAGS = ['Keys:GPSCoordinates', 'UserData:GPSCoordinates', 'ItemList:GPSCoordinates'];

function addExifAngle(plan: TagPlan, tag: string, degrees: unknown, sides: string): void {
  if (typeof degrees !== 'number') return;
  plan.put(tag, [String(Math.abs(degrees))]);
  plan.put(`${tag}Ref`, [sides[Number(degrees < 0)]]);
}

function addMoviePosition(plan: TagPlan, { latitude, longitude }: FieldChanges): void {
  const held = [...plan.held].find(([tag]) => /^\w+:GPSCoordinates/.test(tag));
  const [north, east, height] = held?.[1][0]?.split(' ') ?? [];
  const angles = [latitude ?? north, longitude ?? east];
  if (angles.includes(undefined)) return;
  const usual = plan.first('QuickTime:MajorBrand') === 'qt  ' ? MOVIE_TAGS[0] : MOVIE_TAGS[1];
  for (const tag of MOVIE_TAGS.filter((one) => one === usual || plan.holds(one)))
    plan.put(tag, [[...angles, height ?? ''].join(' ').trim()]);
  plan.put('UserData:LocationInformation', [], 'neighbour');
}

/** To be called once the tags of the table are planned. */
export function addPosition(plan: TagPlan, changes: FieldChanges): void {
  if (changes.latitude === null || changes.longitude === null) {
    for (const tag of plan.held.keys()) {
      const role = /:GPS(?:Latitude|Longitude)(?:Ref)?$/.test(tag) ? 'own' : 'neighbour';
      if (PARTS.test(tag)) plan.put(tag.replace(/(?<=:\w+)-.*/, ''), [], role);
    }
  } else if (plan.hasExif) {
    addExifAngle(plan, 'GPS:GPSLatitude', changes.latitude, 'NS');
    addExifAngle(plan, 'GPS:GPSLongitude', changes.longitude, 'EW');
  } else if (plan.to.carrier === 'video') addMoviePosition(plan, changes);
}

/** The tags that still give a position, such as those of a maker note. */
export const positionTagsIn = (listing: Listing): string[] =>
  [...listing]
    .filter(([tag, values]) => COORDINATES.test(tag) && /[1-9]/.test(values.join()))
    .map(([tag]) => tag);
