/** Decides which of the folders that a user names become roots. */
import { isOffline } from '../crawl/roots.js';
import type { Root, Roots } from '../crawl/roots.js';
import { identityOf, statusOf } from '../fs/listing.js';
import { folderOf } from '../fs/paths.js';
import { MetamineError } from '../model/errors.js';
import type { Survey } from '../survey/survey.js';
import { newCacheEpoch } from '../workers/cache-epoch.js';
import type { Pool } from '../workers/pool.js';
import { runWithRetry } from '../workers/supervise.js';

/**
 * Whether a scan of an outer root covers the folder anyway. One that is left out there, or lies on
 * another device and so may go offline by itself, is a root of its own.
 */
async function isCovered(roots: Roots, pool: Pool, folder: string): Promise<boolean> {
  const outer = folder === '/' ? undefined : roots.holding(folderOf(folder));
  if (!outer || statusOf(outer.path)?.dev !== statusOf(folder)?.dev) return false;
  const request = { cacheEpoch: newCacheEpoch(), root: outer.path, folder, names: [] };
  const [survey] = await runWithRetry<Survey[]>(pool, 'survey', [request]);
  return survey?.kind === 'listed';
}

/**
 * Registers folders, and gives their real paths. A folder that is missing, and is in no root, is an
 * error unless `mayBeMissing`; it is then given back without becoming a root.
 */
export async function registerRoots(
  roots: Roots,
  pool: Pool,
  folders: readonly string[],
  mayBeMissing: boolean,
): Promise<string[]> {
  const fresh: Root[] = [];
  const paths = folders.map((given) => {
    const path = roots.resolve(given);
    const stats = statusOf(path);
    if (stats?.isDirectory()) {
      fresh.push({
        path,
        alias: path === given ? undefined : given,
        identity: identityOf(stats),
        mounts: {},
      });
    } else if (!roots.holding(path) && !mayBeMissing) {
      throw new MetamineError(
        'NOT_FOUND',
        stats
          ? `${given} is not a folder; for one file, use: metamine show FILE`
          : `${given}: no such folder`,
      );
    }
    return path;
  });
  const added = fresh.filter((root) => !roots.has(root.path) && roots.all.push(root));
  for (const root of added.length > 0 ? [...roots.all] : []) {
    // The mount point of a drive that is away must not become a root, as it would look emptied.
    const outer = roots.holding(folderOf(root.path));
    const isVacant =
      added.includes(root) &&
      outer !== root &&
      root.path in (outer?.mounts ?? {}) &&
      outer?.mounts[root.path] !== root.identity;
    if (!isVacant && (isOffline(root) || !(await isCovered(roots, pool, root.path)))) continue;
    Object.assign(outer?.mounts ?? {}, root.mounts);
    roots.all = roots.all.filter((other) => other !== root);
  }
  await roots.save();
  return [...new Set(paths)];
}
