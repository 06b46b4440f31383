/** Brings the index up to date after metamine itself has changed or moved files. */
import type { PassOptions } from '../crawl/pass-state.js';
import type { Root } from '../crawl/roots.js';
import { destinations, moveRecords } from './apply-moves.js';
import type { Move } from './apply-moves.js';
import type { Indexer } from './indexer.js';

/** Adds a root at the new path of each that was moved, alone or with a folder above it. Gives the old ones. */
async function addMovedRoots({ roots }: Indexer, moves: readonly Move[]): Promise<Root[]> {
  const destinationOf = destinations(moves);
  const moved: Root[] = [];
  for (const root of [...roots.all]) {
    const path = destinationOf(root.path);
    const facts = path && (await roots.disks.call(path, 'folderFacts', path));
    if (!path || !facts || !facts.isFolder) continue;
    moved.push(root);
    const formerPaths = [...(root.formerPaths ?? []), root.path].filter((old) => old !== path);
    // It may have taken the place of a root that was gone.
    roots.all = roots.all.filter((other) => other.path !== path);
    roots.all.push({ path, formerPaths, identity: facts.identity, mounts: {} });
  }
  await roots.save();
  return moved;
}

export async function updatePaths(
  indexer: Indexer,
  paths: readonly string[],
  { moves = [], ...options }: PassOptions & { moves?: Move[] },
): Promise<void> {
  const { db, roots, reconciler } = indexer;
  if (moves.length === 0) return (await indexer.reconcile(paths, options)).settled();
  const oldRoots = await addMovedRoots(indexer, moves);
  await moveRecords(db, roots.disks, moves, () => indexer.flush());
  await (await indexer.reconcile(paths, options)).settled();
  if (oldRoots.length === 0) return;
  // The old roots go last: after a crash they are listed as offline, and no record is in no root.
  const newPaths = oldRoots.flatMap(({ path }) => destinations(moves)(path) ?? []);
  for (const old of oldRoots) {
    await reconciler.erase(old.path).done;
    roots.all = roots.all.filter((root) => root !== old);
  }
  // One that was moved into another root becomes part of that.
  await indexer.mergeRoots();
  await indexer.noteScanned(newPaths);
}
