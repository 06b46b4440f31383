/** A huge folder is surveyed in slices, so that it takes no more memory than small ones, and every worker. */
import { familyOf } from '../fs/families.js';
import type { RecordedContexts } from './verdicts.js';

/** Above this many names, a folder is sliced. It then has no digest, so a rescan compares each file. */
export const HUGE_FOLDER = 10_000;

const SLICE = 1000;

export interface Slice {
  /** Joined by `/`. A family is never split. */
  names: string;
  /** The folder's attribute and ignore files, so that no worker lists it again to find them. */
  folderWideFiles: string[];
  /** The folder's companions that describe files of any name. */
  sharedCompanions: string[];
  /** For each name, the context of its record in the index. */
  contexts?: (number | undefined)[];
}

/** How many names are sampled for each slice. More make slices more even. */
const SAMPLES = 8;

/** Families at about every `SLICE`th place in their order. Sorting all would keep the other workers waiting. */
function boundsOf(names: readonly string[]): string[] {
  const sample = names.filter((_, at) => at % (SLICE / SAMPLES) === 0).map(familyOf);
  return sample.sort().filter((_, at) => at % SAMPLES === SAMPLES - 1);
}

/** Each slice is a range of families, so that its records lie together in the index. */
export function sliceNames(names: readonly string[], common: Omit<Slice, 'names'>): Slice[] {
  const bounds = boundsOf(names);
  const slices = Array.from({ length: bounds.length + 1 }, (): string[] => []);
  for (const name of names) {
    const family = familyOf(name);
    let [low, high] = [0, bounds.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (family > (bounds[middle] ?? '')) low = middle + 1;
      else high = middle;
    }
    slices[low]?.push(name);
  }
  return slices
    .filter(({ length }) => length > 0)
    .map((slice) => ({ names: slice.join('/'), ...common }));
}

/** Few slices have a doubtful name, so the map is made on first use. */
export function recordedIn({ names, contexts }: Slice): RecordedContexts | undefined {
  let byName: Map<string, number | undefined> | undefined;
  const mapped = (): typeof byName =>
    new Map(names.split('/').map((name, at) => [name, contexts?.[at]]));
  return contexts && { get: (name) => (byName ??= mapped())?.get(name) };
}
