/** Kept values that have lost their file, as when a library is moved to another disk. */
import { KeptValues } from '../db/kept.js';
import type { IndexReader } from '../db/reader.js';
import type { Disks } from '../workers/disk/disks.js';

/** The paths on this machine that have kept values. */
export async function keptPaths(index: string): Promise<string[]> {
  return pathsIn(await KeptValues.openIfAny(index, { readOnly: true }));
}

/** Closes `kept`. */
export async function pathsIn(kept: KeptValues | undefined): Promise<string[]> {
  if (!kept) return [];
  try {
    kept.refresh();
    const paths = new Set<string>();
    for (const { host, path, fields } of kept.entries())
      if (host === undefined && Object.keys(fields).length > 0) paths.add(path);
    return [...paths];
  } finally {
    await kept.close();
  }
}

/** The paths that have kept values, but neither a record nor a file. */
export async function strandedPaths(
  index: string,
  db: IndexReader,
  disks: Disks,
): Promise<string[]> {
  return strandedAmong(await keptPaths(index), db, disks);
}

export async function strandedAmong(
  kept: readonly string[],
  db: IndexReader | undefined,
  disks: Disks,
): Promise<string[]> {
  const paths = kept.filter((path) => !db?.tree.file(path));
  const files = await disks.filesAt(paths);
  return paths.filter((path) => files.get(path) === 'none');
}
