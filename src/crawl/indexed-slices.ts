import type { TreeReader } from '../db/reader.js';
import type { Slice } from '../survey/slices.js';

/** The names that the index has, of files and of folders. */
export interface Indexed {
  files: string[];
  folders: string[];
}

/** What the index has of each slice, and what it has that is in none. Each slice gets its `contexts`. */
export function indexedBySlice(
  tree: TreeReader,
  folder: number | undefined,
  slices: readonly Slice[],
): { each: Indexed[]; gone: Indexed } {
  const files = new Map<string, number | undefined>();
  if (folder !== undefined)
    for (const [name, { context }] of tree.filesIn(folder)) files.set(name, context);
  const folders = new Set(folder === undefined ? [] : tree.subfolderNames(folder));
  const each = slices.map((slice) => {
    const names = files.size + folders.size > 0 ? slice.names.split('/') : [];
    slice.contexts = names.map((name) => files.get(name));
    return {
      files: names.filter((name) => files.delete(name)),
      folders: names.filter((name) => folders.delete(name)),
    };
  });
  return { each, gone: { files: [...files.keys()], folders: [...folders] } };
}
