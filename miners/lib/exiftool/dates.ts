/** The tags of `date` that need more than the value: times in parts, and a shifted clock. */
import { clockSeconds, shiftDate } from '../../../src/text/shift-date.js';
import type { TagPlan } from './tag-plan.js';

const ISO_DATE = /^(\d{4})(?:-(\d\d))?(?:-(\d\d))?(?:T(\d\d:\d\d)(:\d\d)?(?:\.(\d+))?(.*))?$/;
const ZONE = /[+-]\d\d:\d\d$/;

/** The other times that a camera takes from its clock, and their copies in XMP. */
const TWINS =
  /^(?:ExifIFD|IFD0|XMP-(?:xmp|exif|tiff)):(?:CreateDate|ModifyDate|DateTimeDigitized|DateTime)$/;
/** A camera may store a picture some seconds after it took it. A later time is an editor's. */
const TWIN_SECONDS = 60;

/** The times in a movie's headers. They are in UTC, or should be. */
const MOVIE_CLOCKS = /^(?:QuickTime:|Track\d+:(?:Track|Media))(?:Create|Modify)Date$/;
/** Any zone's distance from UTC, and the length of a recording. */
const MOVIE_SECONDS = 86_400;

export const exifSpelling = (iso: string): string =>
  iso.replace(/^[\d-]+/, (day) => day.replaceAll('-', ':')).replace('T', ' ');

interface DateParts {
  /** As `1952:03:00`, with zeros for what is not known. */
  day: string;
  time?: string;
  hasSeconds: boolean;
  fraction?: string;
  zone?: string;
  offset?: string;
}

function partsOf(iso: string): DateParts {
  const [, year, month = '00', day = '00', minutes, seconds, fraction, zone] =
    ISO_DATE.exec(iso) ?? [];
  return {
    day: `${year}:${month}:${day}`,
    time: minutes && minutes + (seconds ?? ':00'),
    hasSeconds: seconds !== undefined,
    fraction,
    zone,
    offset: zone === 'Z' ? '+00:00' : zone,
  };
}

/**
 * EXIF holds only whole times, so a day or a year leaves the capture time as it is. The miner takes
 * what EXIF cannot spell from XMP, if both properties there state it.
 */
function addExifDate(plan: TagPlan, iso: string): void {
  const { day, time, hasSeconds, fraction, zone, offset } = partsOf(iso);
  if (time) plan.put('ExifIFD:DateTimeOriginal', [`${day} ${time}`]);
  // The sub-seconds and offset of a shifted date may be those of XMP, and are no news to EXIF.
  const isShift = plan.to.shiftedFrom !== undefined;
  if (fraction && !isShift) plan.put('ExifIFD:SubSecTimeOriginal', [fraction]);
  if (offset && isShift) plan.update('ExifIFD:OffsetTimeOriginal', [offset]);
  else if (offset) plan.put('ExifIFD:OffsetTimeOriginal', [offset]);
  else if (hasSeconds) plan.put('ExifIFD:OffsetTimeOriginal', [], 'neighbour');
  const isSpelled = hasSeconds && zone !== 'Z' && !(fraction && zone);
  const tag = 'XMP-exif:DateTimeOriginal';
  if (!isSpelled && (time || plan.held.has('ExifIFD:DateTimeOriginal')))
    plan.put(tag, [exifSpelling(iso)], plan.roleOf(tag));
}

function addIptcDate(plan: TagPlan, iso: string): void {
  if (!plan.wantsCopy('IPTC:DateCreated')) return;
  const { day, time, offset } = partsOf(iso);
  plan.put('IPTC:DateCreated', [day]);
  // IPTC asks for an offset, so the one that it has stays unless IPTC is what is read.
  const kept = plan.isIptcNewer ? '' : ZONE.exec(plan.first('IPTC:TimeCreated') ?? '')?.[0];
  if (time && plan.wantsCopy('IPTC:TimeCreated'))
    plan.put('IPTC:TimeCreated', [time + (offset || kept || '')]);
  else if (plan.isIptcNewer) plan.put('IPTC:TimeCreated', [], 'neighbour');
}

/** Moves the times that came from the same wrong clock. Each keeps its sub-seconds and offset. */
function shiftTwins(plan: TagPlan, from: string, to: string): void {
  const start = clockSeconds(from) ?? NaN;
  const shift = (clockSeconds(to) ?? NaN) - start;
  const moved = (old = '', reach = TWIN_SECONDS): string | undefined =>
    Math.abs((clockSeconds(old) ?? NaN) - start) <= reach ? shiftDate(old, shift) : undefined;
  for (const [tag, [old]] of plan.held) {
    const isClock = plan.to.carrier === 'video' && MOVIE_CLOCKS.test(tag);
    const isCopy = plan.roleOf(tag) !== undefined && /^XMP|:DateTimeOriginal$/.test(tag);
    const isTwin = plan.to.carrier !== 'pdf' && TWINS.test(tag);
    const value = isClock ? moved(old, MOVIE_SECONDS) : (isCopy || isTwin) && moved(old);
    if (value) plan.put(tag, [value], isCopy ? 'own' : 'neighbour');
  }
  const digitised = ['IPTC:DigitalCreationDate', 'IPTC:DigitalCreationTime'];
  const parts = moved(digitised.map((tag) => plan.first(tag)).join(' '))?.split(' ');
  if (parts) for (const [at, tag] of digitised.entries()) plan.put(tag, [parts[at]], 'neighbour');
}

function removeDate(plan: TagPlan): void {
  for (const tag of ['PDF:CreateDate', 'ExifIFD:DateTimeOriginal', 'IPTC:DateCreated'])
    plan.put(tag, []);
  for (const tag of [
    'ExifIFD:SubSecTimeOriginal',
    'ExifIFD:OffsetTimeOriginal',
    'IPTC:TimeCreated',
  ])
    plan.put(tag, [], 'neighbour');
}

/** To be called once the tags of the table are planned. */
export function addDate(plan: TagPlan, iso: string | undefined): void {
  if (iso === undefined) return removeDate(plan);
  const { time, fraction } = partsOf(iso);
  // In a sidecar this is the capture time, which the output is to show as it gives way.
  if (!time) plan.update('XMP-exif:DateTimeOriginal', [exifSpelling(iso)], 'neighbour');
  // Photo programs take the capture time of a raw file from this property of its sidecar.
  else if (plan.to.carrier === 'xmp') plan.put('XMP-exif:DateTimeOriginal', [exifSpelling(iso)]);
  if (plan.to.carrier === 'pdf') {
    plan.put('XMP-xmp:CreateDate', [exifSpelling(iso)]);
    if (fraction) plan.put('PDF:CreateDate', [], 'neighbour');
    else plan.put('PDF:CreateDate', [exifSpelling(iso)]);
  }
  if (plan.hasExif) addExifDate(plan, iso);
  addIptcDate(plan, iso);
  if (plan.to.shiftedFrom) shiftTwins(plan, plan.to.shiftedFrom, iso);
}
