import { MetamineError } from '../../src/model/errors.js';
import { Document } from './document.js';
import { asDictionary, Reference } from './objects.js';
import type { Dictionary } from './objects.js';
import type { Source } from './source.js';
import type { Place } from './xref.js';

const LANDMARK =
  /(?<!\d)(\d{1,10})\s{1,4}\d{1,5}\s{0,4}obj|trailer|\/(?:Type\s{0,4}\/(XRef|ObjStm|Catalog)|(Producer|CreationDate)|Filter\s{0,4}\/(Standard))\b/g;
/** The trailer key that leads to an object with each mark. */
const ROLES = new Map(
  Object.entries({ Catalog: 'Root', Producer: 'Info', CreationDate: 'Info', Standard: 'Encrypt' }),
);
const MOST_LANDMARKS = 500_000;
const MOST_TRIALS = 1000;
const END_WINDOW = 2 * 2 ** 20;

/** The whole of a small file; the start and end of a large one. */
function* landmarksOf({ file, limits }: Source): Generator<[RegExpExecArray, number]> {
  const reach = Math.min(limits.block >> 1, END_WINDOW);
  const isSmall = file.size <= limits.block;
  let left = MOST_LANDMARKS;
  for (const start of isSmall ? [0] : [0, file.size - reach]) {
    const text = file.read(start, isSmall ? file.size : reach).toString('latin1');
    for (const match of text.matchAll(LANDMARK)) {
      if (left-- === 0) return;
      yield [match, start + match.index];
    }
  }
}

/** What `read` gives for a part that is intact. The caller reports the damage once for all. */
function ifIntact<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MetamineError) return undefined;
    throw error;
  }
}

/** Opens a file whose cross-references are unusable, by searching it for objects. */
export function salvage(source: Source): Document {
  const offsets = new Map<number, number>();
  const trailers: (() => unknown)[] = [];
  const containers: number[] = [];
  const trailer: Dictionary = new Map();
  let [number, offset] = [0, 0];
  for (const [[text, digits, type, infoKey, handler], at] of landmarksOf(source)) {
    const role = ROLES.get(type ?? infoKey ?? handler ?? '');
    const objectAt = offset;
    if (digits) offsets.set((number = Number(digits)), (offset = at));
    else if (role === 'Info' && trailer.has(role) && infoKey !== 'Producer') continue;
    else if (role) trailer.set(role, new Reference(number));
    else if (type === 'ObjStm') containers.push(number);
    else if (type === 'XRef') trailers.push(() => source.objectAt(objectAt)?.value);
    else trailers.push(() => source.parse(at + text.length, (parser) => parser.value()));
  }
  for (const read of trailers.slice(-MOST_TRIALS)) {
    const found = ifIntact(read);
    if (!(found instanceof Map)) continue;
    for (const [key, value] of found as Dictionary) {
      if (value !== null) trailer.set(key, value);
    }
  }

  const places = new Map<number, Place>([...offsets].map(([key, at]) => [key, { offset: at }]));
  const document = new Document(source, { trailer, find: (key) => places.get(key) });
  for (const container of containers.slice(-MOST_TRIALS)) {
    const containerAt = offsets.get(container) ?? 0;
    for (const member of ifIntact(() => document.membersOf(container)) ?? []) {
      if ((offsets.get(member) ?? -1) < containerAt) places.set(member, { container });
    }
  }
  // The catalog of a cut file may be in an object stream, with no trailer left to name it.
  for (const [member, place] of trailer.has('Root') ? [] : places) {
    if (!place || 'offset' in place) continue;
    const found = asDictionary(ifIntact(() => document.resolve(new Reference(member))));
    if (found?.get('Type') === 'Catalog') trailer.set('Root', new Reference(member));
    if (found?.has('Producer')) trailer.set('Info', new Reference(member));
  }
  return document;
}
