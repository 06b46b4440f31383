/** A huge folder is surveyed in slices, so that it takes no more memory than small ones, and every worker. */
import type { Tree } from '../../stores/lmdb/tree.js';
import { familyOf } from './listing.js';

/** Above this many names, a folder is sliced. It then has no digest, so a rescan compares each file. */
export const HUGE_FOLDER = 10_000;

const SLICE = 1000;

/** Some names of a folder, joined by `/`. A family is never split. */
export type Slice = string;

export function sliceNames(names: readonly string[]): Slice[] {
  const families = names.map(familyOf);
  const familyAt = (at: number | undefined): string => families[at ?? -1] ?? '';
  const order = [...names.keys()].sort(
    (a, b) => Number(familyAt(a) > familyAt(b)) - Number(familyAt(a) < familyAt(b)),
  );
  const slices: Slice[] = [];
  for (let start = 0, end; start < order.length; start = end) {
    end = start + SLICE;
    while (end < order.length && familyAt(order[end]) === familyAt(order[end - 1])) end++;
    slices.push(
      order
        .slice(start, end)
        .map((at) => names[at])
        .join('/'),
    );
  }
  return slices;
}

/** The names that the index has, of files and of folders. */
export interface Indexed {
  files: string[];
  folders: string[];
}

/** What the index has of each slice, and what it has that is in none. */
export function indexedBySlice(
  tree: Tree,
  folder: number | undefined,
  slices: readonly Slice[],
): { each: Indexed[]; gone: Indexed } {
  const files = new Set<string>();
  if (folder !== undefined) for (const [name] of tree.filesIn(folder)) files.add(name);
  const folders = new Set(folder === undefined ? [] : tree.subfolderNames(folder));
  const each = slices.map((slice) => {
    const names = files.size + folders.size > 0 ? slice.split('/') : [];
    return {
      files: names.filter((name) => files.delete(name)),
      folders: names.filter((name) => folders.delete(name)),
    };
  });
  return { each, gone: { files: [...files], folders: [...folders] } };
}
