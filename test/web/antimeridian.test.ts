import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { feature } from 'topojson-client';
import { expect, test } from 'vitest';
import { cutAtAntimeridian } from '../../src/web/map/antimeridian.js';

const path = createRequire(import.meta.url).resolve('world-atlas/countries-50m.json');
const world = JSON.parse(readFileSync(path, 'utf8'));
const countries = feature(world, world.objects.countries).features.map(
  ({ geometry, properties }) => ({
    name: properties.name,
    rings: geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat(),
  }),
);

/** A line along the pole is off the map. */
const hasBand = (ring) =>
  ring.some(([x, y], at) => Math.abs(x - ring.at(at - 1)[0]) > 180 && Math.abs(y) < 89);

test('no outline crosses the whole map', () => {
  const banded = (mend) =>
    countries.filter(({ rings }) => rings.flatMap(mend).some(hasBand)).map(({ name }) => name);
  expect(banded((ring) => [ring])).toEqual(expect.arrayContaining(['Russia', 'Fiji']));
  expect(banded(cutAtAntimeridian)).toEqual([]);
});

test('a ring across the antimeridian comes out on both sides', () => {
  const parts = cutAtAntimeridian([
    [170, 0],
    [-170, 0],
    [-170, 10],
    [170, 10],
    [170, 0],
  ]);
  const sides = parts.map((part) => [...new Set(part.map(([x]) => x))].sort((a, b) => a - b));
  expect(sides).toEqual([
    [-180, -170],
    [170, 180],
  ]);
});
