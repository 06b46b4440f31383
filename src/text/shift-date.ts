/** Arithmetic on what a clock shows. Dates may be spelled as in ISO 8601 or as in EXIF. */

const CLOCK = /^(\d{4})([-:])(\d\d)\2(\d\d)(?:([T ])(\d\d):(\d\d)(?::(\d\d))?)?/;
const DAY = 86_400;

/** The seconds from 1970 to a date's day and time, whatever its offset. It needs at least a day. */
export function clockSeconds(date: string): number | undefined {
  const [, year, , month, day, , hour = '00', minute = '00', second = '00'] =
    CLOCK.exec(date) ?? [];
  const time = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  return Number.isNaN(time) ? undefined : time / 1000;
}

/**
 * Moves a date by whole seconds, keeping its spelling, sub-seconds and offset. Gives undefined for
 * one that is coarser than the shift, or that would leave the years 0 to 9999.
 */
export function shiftDate(date: string, seconds: number): string | undefined {
  const [clock = '', , mark = '', , , gap, , , second] = CLOCK.exec(date) ?? [];
  const start = clockSeconds(date);
  const step = second ? 1 : gap ? 60 : DAY;
  if (start === undefined || seconds % step !== 0) return undefined;
  const moved = new Date((start + seconds) * 1000);
  if (!(moved.getUTCFullYear() >= 0 && moved.getUTCFullYear() <= 9999)) return undefined;
  const spelled = moved
    .toISOString()
    .replaceAll('-', mark)
    .replace('T', gap ?? 'T');
  return spelled.slice(0, clock.length) + date.slice(clock.length);
}
