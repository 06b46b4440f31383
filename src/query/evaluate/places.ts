export interface Place {
  latitude: number;
  longitude: number;
}

/** The Earth's mean radius in metres. */
export const EARTH_RADIUS = 6_371_008.8;

const RADIANS = Math.PI / 180;

/** The great-circle distance in whole metres, rounded so that every back end gets the same. */
export function distanceBetween(a: Place, b: Place): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const narrowing = Math.cos(a.latitude * RADIANS) * Math.cos(b.latitude * RADIANS);
  const sum = haversine(a.latitude - b.latitude) + narrowing * haversine(a.longitude - b.longitude);
  return Math.round(2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(1, sum))));
}

type Span = [min: number, max: number];

/** Bounds that hold every place within `metres`. Across the date line there are two longitude spans. */
export function boundsAround(
  { latitude, longitude }: Place,
  metres: number,
): { latitude: Span; longitudes: Span[] } {
  const reach = (metres + 1) / EARTH_RADIUS / RADIANS;
  const band: Span = [latitude - reach, latitude + reach];
  if (Math.abs(latitude) + reach >= 90) return { latitude: band, longitudes: [[-180, 180]] };
  const width = Math.asin(Math.sin(reach * RADIANS) / Math.cos(latitude * RADIANS)) / RADIANS;
  const longitudes = [-360, 0, 360]
    .map((turn): Span => [longitude + turn - width, longitude + turn + width])
    .filter(([min, max]) => max >= -180 && min <= 180);
  return { latitude: band, longitudes };
}
