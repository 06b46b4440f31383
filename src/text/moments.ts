/** The spellings of one moment: in UTC, on the local clock, or on that clock with its offset. */

const MOMENT = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(:\d\d)?(\.\d+)?(Z|[+-]\d\d:\d\d)?$/;
const HOUR = 3_600_000;

interface Moment {
  /** Milliseconds on the clock that it is written in, to the second. */
  clock: number;
  instant: number;
  zone: 'utc' | 'offset' | 'unknown';
}

function momentOf(date: string): Moment | undefined {
  const [, minutes, seconds = '', , offset] = MOMENT.exec(date) ?? [];
  if (!minutes) return undefined;
  return {
    clock: Date.parse(`${minutes}${seconds}Z`),
    instant: Date.parse(`${minutes}${seconds}${offset ?? 'Z'}`),
    zone: !offset ? 'unknown' : offset === 'Z' ? 'utc' : 'offset',
  };
}

/** Whether `other` is the moment `date`, and tells more of the local time. */
export function isMoreLocal(other: string, date: string): boolean {
  const [known, more] = [momentOf(date), momentOf(other)];
  if (!known || !more || more.zone === 'utc') return false;
  if (known.zone === 'unknown') return more.zone === 'offset' && more.clock === known.clock;
  if (more.zone === 'offset') {
    // Some programs spell UTC as +00:00.
    const isUtc =
      known.zone === 'utc' || (known.clock === known.instant && more.clock !== more.instant);
    return isUtc && more.instant === known.instant;
  }
  // A clock that is off by a zone's offset to the second is taken to be in that zone.
  const ahead = more.clock - known.clock;
  return (
    known.zone === 'utc' && ahead % (HOUR / 4) === 0 && ahead >= -12 * HOUR && ahead <= 14 * HOUR
  );
}

/** A date in UTC as a clock with an offset such as `-08:00` shows it. Undefined for any other date. */
export function withOffset(date: string, offset: string): string | undefined {
  const [, minutes, seconds = '', fraction = '', zone] = MOMENT.exec(date) ?? [];
  const shifted = Date.parse(`${minutes}Z`) - Date.parse(`1970-01-01T00:00${offset}`);
  if (zone !== 'Z' || Number.isNaN(shifted)) return undefined;
  return `${new Date(shifted).toISOString().slice(0, 16)}${seconds}${fraction}${offset}`;
}

const formats = new Map<string, Intl.DateTimeFormat | undefined>();

function formatFor(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  } catch (error) {
    // The zone is newer than this Node.js.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Like `withOffset`, for a zone such as `Europe/Lisbon`. */
export function inZone(date: string, zone: string): string | undefined {
  const instant = date.endsWith('Z') ? momentOf(date)?.instant : undefined;
  if (instant === undefined || Number.isNaN(instant)) return undefined;
  if (!formats.has(zone)) formats.set(zone, formatFor(zone));
  const named = /GMT([+-]\d\d:\d\d)?$/.exec(formats.get(zone)?.format(instant) ?? '');
  return named ? withOffset(date, named[1] ?? '+00:00') : undefined;
}
