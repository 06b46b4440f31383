import { COMMON_FIELDS } from '../model/fields.js';
import type { FieldTypes } from '../model/fields.js';
import type { ValueChoice } from '../query/listing.js';
import { isTime, lookUp, parseName, unitOf } from '../query/parse/names.js';
import type { Facets, FacetsRequest, FacetValue } from './answers.js';
import type { Matches } from './collection.js';
import { conditionFor, folderCondition } from './conditions.js';
import { partingFolders } from './folders.js';

/** A user's own field of this name is `fields.folder`. */
const FOLDER = 'folder';

/** The field that a facet's name means where no field has that name. */
const STAND_INS = new Map([['camera', 'model']]);

/** The names to look up for these facets. */
export const fieldNamesIn = (facets: readonly string[]): string[] =>
  facets.filter((name) => name !== FOLDER);

const fieldFor = (name: string, fields: FieldTypes): string =>
  lookUp(name, fields) ? name : (STAND_INS.get(name) ?? name);

export async function valuesFor(
  { search, listing }: Matches,
  name: string,
  choice: ValueChoice,
): Promise<FacetValue[]> {
  const fields = { ...COMMON_FIELDS, ...search.fields };
  const field = fieldFor(name, fields);
  const named = parseName(field, fields);
  const limit = unitOf(named.subject) ? undefined : choice.limit;
  const counts = await listing.values(named.subject, { ...choice, limit });
  return counts.map(({ value, count }) => ({
    value: isTime(named.subject) ? new Date(value).toISOString() : value,
    count,
    condition: conditionFor(field, named, value),
  }));
}

async function foldersOf({ listing }: Matches, limit: number): Promise<FacetValue[]> {
  return partingFolders(await listing.folders())
    .slice(0, limit)
    .map(({ value, count }) => ({ value, count, condition: folderCondition(value) }));
}

export async function facetsOf(
  matches: Matches,
  { fields, limit }: FacetsRequest,
): Promise<Facets> {
  const facets: [string, FacetValue[]][] = [];
  for (const name of new Set(fields)) {
    const values =
      name === FOLDER ? foldersOf(matches, limit) : valuesFor(matches, name, { limit });
    facets.push([name, await values]);
  }
  return Object.fromEntries(facets);
}
