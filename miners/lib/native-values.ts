/** Compares every native value of a file with those of its draft. */
import { decline } from '../../src/model/changes.js';
import type { TagChange } from '../../src/model/scribe.js';

/** Each tag of a file with its values, in order. */
export type Listing = Map<string, string[]>;

/** A tag of a field that the edit names, or another that has to change with it. */
export type TagRole = 'own' | 'neighbour';

/** The values of `first` that `second` lacks, or has fewer times. */
function surplus(first: readonly string[], second: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const value of second) counts.set(value, (counts.get(value) ?? 0) + 1);
  return first.filter((value) => {
    const count = counts.get(value) ?? 0;
    counts.set(value, count - 1);
    return count <= 0;
  });
}

const reported = (values: string[]): TagChange['old'] =>
  values.length > 1 ? values : (values[0] ?? null);

/**
 * Gives every difference outside the fields' own tags. Declines if a value is lost that has no role
 * in the edit; one that only loses its padding or a repeat of itself is not lost.
 */
export function checkNativeValues(
  before: Listing,
  after: Listing,
  roleOf: (tag: string, value: string) => TagRole | undefined,
): TagChange[] {
  const changes: TagChange[] = [];
  for (const tag of new Set([...before.keys(), ...after.keys()])) {
    const [old, now] = [before.get(tag) ?? [], after.get(tag) ?? []];
    const lost = surplus(old, now);
    const kept = new Set(['', ...now.map((value) => value.trim())]);
    if (lost.some((value) => !kept.has(value.trim()) && !roleOf(tag, value)))
      decline(`rewriting it would alter ${tag}`);
    if ([...lost, ...surplus(now, old)].some((value) => roleOf(tag, value) !== 'own'))
      changes.push({ tag, old: reported(old), new: reported(now) });
  }
  return changes;
}
