import { expect, test } from 'vitest';
import { placeFields } from '../../miners/place/fields.js';
import { COMMON_FIELDS } from '../../src/model/fields.js';

const at = (latitude, longitude, date = undefined, types = COMMON_FIELDS) =>
  placeFields({ latitude, longitude }, date, types)?.fields;

test.each([
  ['Porto', 41.1456, -8.611, 'Portugal'],
  ['Paris', 48.8584, 2.2945, 'France'],
  ['Versailles', 48.8049, 2.1204, 'France'],
  ['Lyon', 45.76, 4.82, 'France'],
  ['London', 51.539, -0.1426, 'United Kingdom'],
  ['New York City', 40.758, -73.9855, 'United States'],
  ['New York City', 40.67, -73.97, 'United States'],
  ['Cambridge', 42.3736, -71.1097, 'United States'],
  ['Santa Monica', 34.01, -118.49, 'United States'],
  ['Sydney', -33.8568, 151.2153, 'Australia'],
  ['Tokyo', 35.6595, 139.7005, 'Japan'],
])('%s holds %d, %d', (city, latitude, longitude, country) => {
  expect(at(latitude, longitude)).toMatchObject({ city, country });
});

test('the region is named', () => expect(at(41.4036, 2.1744).region).toBe('Catalonia'));

test.each([
  [0, 0],
  [56, 3],
  [35, -40],
  [39.8, 12.2],
  [90, 0],
  [0, 180],
])('the sea at %d, %d has no place', (latitude, longitude) => {
  expect(at(latitude, longitude)).toBeUndefined();
});

test('wild land has a country and no city', () => {
  expect(at(44.46, -110.83)).toMatchObject({ country: 'United States', city: undefined });
});

test.each([
  ['2022-01-01T04:30:00Z', '2021-12-31T20:30:00-08:00'],
  ['2022-07-01T04:30:00.25Z', '2022-06-30T21:30:00.25-07:00'],
  ['2022-01-01T04:30:00', undefined],
  ['2022-01-01T04:30:00+01:00', undefined],
])('in Los Angeles %s is %s', (date, local) => expect(at(34.05, -118.24, date).date).toBe(local));

test('a name that is declared with another type is not filled', () => {
  const fields = at(41.1456, -8.611, undefined, { ...COMMON_FIELDS, region: 'number' });
  expect(Object.keys(fields)).not.toContain('region');
});
