/** Comparing the values of fields, and checking that changes were made. */
import { isVagueDate } from '../text/dates.js';
import { MetamineError } from './errors.js';
import type { Fields, FieldValue } from './fields.js';
import type { FieldChanges } from './scribe.js';

type Maybe = FieldValue | null | undefined;

/** Refuses changes, which then pass to the next scribe. */
export function decline(cause: string): never {
  throw new MetamineError('BAD_INPUT', cause);
}

/** Declined changes that are to go to a sidecar, ahead of the scribes that outrank it. */
export class SidecarWanted extends MetamineError {}

export function declineForSidecar(cause: string): never {
  throw new SidecarWanted('BAD_INPUT', cause);
}

/** Other programs reject a date tag that holds `c. 1952`, or the whole file with it. */
export function declineVagueDate({ date }: Readonly<Record<string, Maybe>>): void {
  if (typeof date === 'string' && isVagueDate(date))
    declineForSidecar(`its date tags cannot hold "${date}"`);
}

export function valueIn(fields: Fields | undefined, field: string): FieldValue | undefined {
  return fields && Object.hasOwn(fields, field) ? fields[field] : undefined;
}

export const listOf = (value: Maybe): string[] => [value ?? []].flat().map(String);

/** Composed and decomposed accents spell the same item. */
export function without(items: readonly string[], unwanted: readonly string[]): string[] {
  const known = new Set(unwanted.map((item) => item.normalize()));
  return items.filter((item) => !known.has(item.normalize()));
}

export const joined = (items: readonly string[], more: readonly string[]): string[] => [
  ...items,
  ...without(more, items),
];

export const listOrNull = (items: string[]): string[] | null => (items.length > 0 ? items : null);

/** Miners round a position to seven decimals. */
const PRECISION = 1e-7;

/** Lists are equal in any order. */
export function isSame(a: Maybe, b: Maybe): boolean {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) < PRECISION;
  const [first, second] = [listOf(a), listOf(b)];
  return without(first, second).length === 0 && without(second, first).length === 0;
}

export function shown(value: Maybe): string {
  const text = listOf(value).join(', ');
  return text ? `"${text.length > 80 ? `${text.slice(0, 80)}…` : text}"` : 'nothing';
}

/** Whether `creator` shows the album artist, as it does for want of an artist. */
export const showsAlbumArtist = ({ creator, album_artist }: Fields): boolean =>
  listOf(creator).join('; ') === listOf(album_artist).join('; ');

/** Whether `tags` shows only the ends of the tag paths, as it does for want of keywords. */
const showsPathEnds = ({ tags, tag_paths }: Fields): boolean =>
  listOf(tags).every((tag) => listOf(tag_paths).some((path) => `/${path}`.endsWith(`/${tag}`)));

/** Whether a field that is read from the tags of another differs only because of that. */
function follows(field: string, before: Fields, after: Fields, changes: FieldChanges): boolean {
  const isNamed = Object.hasOwn(changes, field);
  if (field === 'creator')
    return showsAlbumArtist(after) && (isNamed ? !changes.creator : showsAlbumArtist(before));
  if (field === 'tags')
    return !isNamed && 'tag_paths' in changes && showsPathEnds(before) && showsPathEnds(after);
  // A keyword that is removed takes its path along, which the scribe reports.
  const gained = without(listOf(after.tag_paths), listOf(changes.tag_paths ?? before.tag_paths));
  return field === 'tag_paths' && 'tags' in changes && gained.length === 0;
}

/** Declines unless `after` is `before` with the changes made, and no others. */
export function checkChanges(before: Fields, after: Fields, changes: FieldChanges): void {
  const wanted = new Map(Object.entries({ ...before, ...changes }));
  for (const field of new Set([...wanted.keys(), ...Object.keys(after)])) {
    const found = valueIn(after, field);
    if (!isSame(wanted.get(field), found) && !follows(field, before, after, changes))
      decline(`${field} would read back as ${shown(found)}`);
  }
}
