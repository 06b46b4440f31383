import { childOf, folderOf, isWithin } from '../fs/paths.js';
import { compareCounts } from '../query/evaluate/order.js';
import type { FolderCount } from '../query/listing.js';

/** The deepest folder that holds them all. */
function commonFolderOf(folders: readonly FolderCount[]): string {
  let common = folders[0]?.value ?? '/';
  for (const { value } of folders) while (!isWithin(value, common)) common = folderOf(common);
  return common;
}

/** The folders right below `parent`, each with all the files at any depth in it. */
export function subfoldersOf(parent: string, folders: readonly FolderCount[]): FolderCount[] {
  const counts = new Map<string, number>();
  const start = parent === '/' ? 1 : parent.length + 1;
  for (const { value, count } of folders) {
    if (value === parent || !isWithin(value, parent)) continue;
    const end = value.indexOf('/', start);
    const name = value.slice(start, end < 0 ? undefined : end);
    counts.set(name, (counts.get(name) ?? 0) + count);
  }
  const below = Array.from(counts, ([name, count]) => ({ value: childOf(parent, name), count }));
  return below.sort(compareCounts);
}

/** From the files directly in each folder, the first level at which they part, or their one folder. */
export const partingFolders = (folders: readonly FolderCount[]): readonly FolderCount[] =>
  folders.length <= 1 ? folders : subfoldersOf(commonFolderOf(folders), folders);
