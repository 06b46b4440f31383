/** From a position to names. The data has only the centres of towns, so borders are estimates. */
import { offsetOf } from './gazetteer.js';
import type { Gazetteer, Position, Town } from './gazetteer.js';

export interface Place {
  city?: string;
  /** The nearest part of the city. */
  district?: string;
  region?: string;
  country: string;
  zone: string;
}

/** Kilometres. Most positions have a town within the first, and the smaller search is faster. */
const TOWN_REACHES = [3, 25];
const WILDERNESS_REACHES = [100, 200];
const DISTRICT = 'PPLX';
/** Abandoned, destroyed and historical places. */
const GONE = /^PPL(?:[HQW]|CH)$/;

const distance = (from: Position, to: Position): number => Math.hypot(...offsetOf(from, to));

function highest(towns: Town[], score: (town: Town) => number): Town | undefined {
  let best: { town: Town; score: number } | undefined;
  for (const town of towns) {
    const scored = { town, score: score(town) };
    if (!best || scored.score > best.score) best = scored;
  }
  return best?.town;
}

const nearest = (towns: Town[], to: Position): Town | undefined =>
  highest(towns, (town) => -distance(to, town));

/** A city's area grows with its people: this is 21 km for London, and 10 km for Paris. */
const radiusOf = ({ population }: Town): number => 0.007 * Math.sqrt(population);

const canHold = (city: Town, part: Town): boolean =>
  city.kind !== DISTRICT &&
  city.population > part.population &&
  city.country === part.country &&
  city.region === part.region;

/** The city of a place that is marked as a district: the one that is largest for its distance. */
function cityOfDistrict(gazetteer: Gazetteer, district: Town): Town | undefined {
  const cities = [...gazetteer.around(district, 6), ...gazetteer.around(district, 50, 1e5)].filter(
    (city) => canHold(city, district) && distance(district, city) < Math.max(6, 3 * radiusOf(city)),
  );
  return highest(cities, (city) => Math.sqrt(city.population) / (distance(district, city) + 1));
}

/** Many boroughs are listed as towns, such as Camden Town, Brooklyn and Paris 16 Passy. */
function isBoroughOf(city: Town, town: Town): boolean {
  if (!canHold(city, town)) return false;
  const km = distance(town, city);
  if (town.name.startsWith(`${city.name} `) && km < 3 * radiusOf(city)) return true;
  if (km > radiusOf(city) || (city.subregion && city.subregion !== town.subregion)) return false;
  if (city.population >= 1e6) return city.population >= 3 * town.population;
  return city.population >= 10 * town.population && !/^PPLA[23]?$/.test(town.kind);
}

function cityOf(gazetteer: Gazetteer, place: Town): Town {
  const town = (place.kind === DISTRICT && cityOfDistrict(gazetteer, place)) || place;
  const cities = gazetteer.around(town, 35, 1e5).filter((city) => isBoroughOf(city, town));
  return highest(cities, ({ population }) => population) ?? town;
}

/** Far from any town, land is told from sea by the towns of one country on all four sides. */
function wilderness(gazetteer: Gazetteer, position: Position, km: number): Place | undefined {
  const quarters: Town[][] = [[], [], [], []];
  for (const town of gazetteer.around(position, km)) {
    const [east, north] = offsetOf(position, town);
    if (Math.hypot(east, north) <= km) quarters[2 * +(east > 0) + +(north > 0)]?.push(town);
  }
  const sides = quarters.flatMap((towns) => nearest(towns, position) ?? []);
  const closest = nearest(sides, position);
  if (!closest || sides.length < 4) return undefined;
  const { country, region, zone } = closest;
  if (sides.some((town) => town.country !== country)) return undefined;
  const isOneRegion = sides.every((town) => town.region === region);
  return { country, zone, region: isOneRegion ? region : undefined };
}

export function locate(gazetteer: Gazetteer, position: Position): Place | undefined {
  for (const km of TOWN_REACHES) {
    const towns = gazetteer.around(position, km).filter(({ kind }) => !GONE.test(kind));
    const town = nearest(towns, position);
    if (!town || distance(position, town) > km) continue;
    const city = cityOf(gazetteer, town);
    const { country, region, zone } = town;
    return {
      city: city.name,
      district: city.name === town.name ? undefined : town.name,
      region,
      country,
      zone,
    };
  }
  for (const km of WILDERNESS_REACHES) {
    const place = wilderness(gazetteer, position, km);
    if (place) return place;
  }
  return undefined;
}
