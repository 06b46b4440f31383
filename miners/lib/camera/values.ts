import type { Fields } from '../../../src/model/fields.js';
import type { RawValue } from '../../../src/model/record.js';

function numberOf(part: RawValue): number {
  if (typeof part !== 'string') return typeof part === 'number' ? part : NaN;
  const [numerator, denominator = 1] = part.split('/');
  return Number(numerator) / Number(denominator);
}

/** EXIF has three numbers; XMP has `48,51.5N` or `48,51,30N`, or a signed decimal from some programs. */
function degreesOf(value: RawValue | undefined, reference: RawValue | undefined): number {
  if (value === undefined) return NaN;
  const parts = typeof value === 'string' ? value.match(/-?\d+(?:\.\d+)?(?:\/\d+)?/g) : value;
  const [whole = NaN, minutes, seconds] = (Array.isArray(parts) ? parts : [parts]).map(numberOf);
  const degrees = Math.abs(whole) + Math.abs(minutes || 0) / 60 + Math.abs(seconds || 0) / 3600;
  const isNegative =
    whole < 0 ||
    (typeof value === 'string' && /^\s*[-SW]|[SW]\s*$/i.test(value)) ||
    (typeof reference === 'string' && /^[SW]/i.test(reference));
  return Math.round((isNegative ? -degrees : degrees) * 1e7) / 1e7 + 0;
}

/** Receivers without a fix write 0, 0. */
export function positionOf(
  north: RawValue | undefined,
  east: RawValue | undefined,
  northReference?: RawValue,
  eastReference?: RawValue,
): Fields | undefined {
  const latitude = degreesOf(north, northReference);
  if (!(Math.abs(latitude) <= 90)) return undefined;
  const longitude = degreesOf(east, eastReference);
  const isValid = Math.abs(longitude) <= 180 && (latitude !== 0 || longitude !== 0);
  return isValid ? { latitude, longitude } : undefined;
}

/** Windows keeps stars as a percentage: 1, 25, 50, 75 or 99. */
export function starsOf(value: RawValue | undefined): Fields | undefined {
  const percent = Number(value);
  if (!(percent >= 0 && percent <= 100)) return undefined;
  return { rating: percent === 0 ? 0 : Math.round(percent / 25) + 1 };
}

/** Cameras write 0 for what a lens without contacts does not tell them. */
export function withoutZeros(fields: Fields): Fields {
  for (const field of ['aperture', 'focal_length', 'exposure'] as const)
    if (fields[field] === 0) delete fields[field];
  return fields;
}

/** Aperture and exposure from the logarithmic APEX values, which some cameras write alone. */
export function apexFields(aperture: RawValue | undefined, speed: RawValue | undefined): Fields {
  const fields: Fields = {};
  const [stops, steps] = [numberOf(aperture ?? null), numberOf(speed ?? null)];
  if (stops > 0 && stops < 20) fields.aperture = +(2 ** (stops / 2)).toPrecision(3);
  if (steps > 4 && steps < 20) fields.exposure = 1 / Math.round(2 ** steps);
  else if (steps !== 0 && steps > -16 && steps <= 4)
    fields.exposure = +(2 ** -steps).toPrecision(3);
  return fields;
}
