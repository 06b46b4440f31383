/** world-atlas has rings that jump from 180° to -180°, which a flat map draws as bands across the world. */

/** Of `[longitude, latitude]`. */
export type Ring = number[][];

/** Lets the longitudes run on past 180° in place of a jump. A ring around a pole is closed over it. */
function unwrapped(ring: Ring): Ring {
  let last = ring[0]?.[0] ?? 0;
  const points = ring.map(([longitude = 0, latitude = 0]) => {
    last = longitude + 360 * Math.round((last - longitude) / 360);
    return [last, latitude];
  });
  const [first = 0, latitude = 0] = points[0] ?? [];
  const pole = Math.sign(latitude) * 90;
  return Math.abs(last - first) < 180 ? points : [...points, [last, pole], [first, pole]];
}

/** What lies on the map after a shift. The rest is pressed onto its edge. */
function partOnMap(ring: Ring, shift: number): Ring {
  const points = ring.map(([x = 0, y = 0]) => [Math.max(-180, Math.min(x + shift, 180)), y]);
  const isOnEdge = (at: number): boolean =>
    Math.abs(points.at(at % points.length)?.[0] ?? 0) === 180;
  const isBetweenSame = (at: number): boolean =>
    [at - 1, at + 1].every((near) => points.at(near % points.length)?.[0] === points[at]?.[0]);
  return points.filter((_, at) => !(isOnEdge(at) && isBetweenSame(at)));
}

/** One ring for each side of the antimeridian that this one reaches. */
export function cutAtAntimeridian(ring: Ring): Ring[] {
  const whole = unwrapped(ring);
  if (whole.every(([longitude = 0]) => Math.abs(longitude) <= 180)) return [whole];
  return [-360, 0, 360].map((shift) => partOnMap(whole, shift)).filter((part) => part.length > 2);
}
