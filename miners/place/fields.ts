import type { FieldTypes } from '../../src/model/fields.js';
import type { MinerResult } from '../../src/model/miner.js';
import { inZone } from '../../src/text/moments.js';
import { loadGazetteer } from './gazetteer.js';
import type { Gazetteer, Position } from './gazetteer.js';
import { locate } from './locate.js';

let gazetteer: Gazetteer | undefined;

/** The names of a position, and the local spelling of a date that is known only in UTC. */
export function placeFields(
  position: Position,
  date: string | undefined,
  types: FieldTypes,
): MinerResult | undefined {
  const place = locate((gazetteer ??= loadGazetteer()), position);
  if (!place) return undefined;
  const { city, region, country, district, zone } = place;
  // A config that gives one of these names another type means something else by it.
  const names = Object.entries({ city, region, country }).filter(
    ([name]) => types[name] === 'text',
  );
  return {
    fields: { ...Object.fromEntries(names), date: date && inZone(date, zone) },
    raw: { district, zone },
  };
}
