/** Decides which of the folders that a user names become roots. */
import { absenceOf } from '../crawl/absence.js';
import type { Root, Roots } from '../crawl/roots.js';
import { folderOf, isWithin } from '../fs/paths.js';
import { MetamineError } from '../model/errors.js';
import type { Survey } from '../survey/survey.js';
import { newCacheEpoch } from '../workers/cache-epoch.js';
import { ifSilent } from '../workers/disk/disks.js';
import type { Pool } from '../workers/pool.js';
import { runWithRetry } from '../workers/supervise.js';

/**
 * Whether a scan of an outer root covers the folder anyway. One that is left out there, or lies on
 * another device and so may go offline by itself, is a root of its own.
 */
async function isCovered(roots: Roots, pool: Pool, outer: Root, folder: string): Promise<boolean> {
  const [around, own] = await Promise.all(
    [outer.path, folder].map((path) => roots.disks.call(path, 'folderFacts', path)),
  );
  if (around?.dev !== own?.dev) return false;
  const request = { cacheEpoch: newCacheEpoch(), root: outer.path, folder, names: [] };
  const [survey] = await runWithRetry<Survey[]>(pool, 'survey', [request], { paths: [folder] });
  return survey?.kind === 'listed';
}

/** Drops each root that an outer one covers. */
export async function mergeRoots(
  roots: Roots,
  pool: Pool,
  added: readonly Root[] = [],
): Promise<void> {
  for (const root of [...roots.all]) {
    const outer = root.path === '/' ? undefined : roots.holding(folderOf(root.path));
    if (!outer) continue;
    // The mount point of a drive that is away must not become a root, as it would look emptied.
    const isVacant =
      added.includes(root) &&
      root.path in outer.mounts &&
      outer.mounts[root.path] !== root.identity;
    const isNeedless =
      isVacant ||
      (!(await absenceOf(roots.disks, root)) &&
        (await isCovered(roots, pool, outer, root.path).catch(ifSilent(false))));
    if (!isNeedless) continue;
    Object.assign(outer.mounts, root.mounts);
    roots.all = roots.all.filter((other) => other !== root);
  }
}

/**
 * Registers folders, and gives their real paths. A folder that is missing, and is in no root, is an
 * error unless `mayBeMissing`; it is then given back without becoming a root, as is one on a
 * mount that does not answer.
 */
export async function registerRoots(
  roots: Roots,
  pool: Pool,
  folders: readonly string[],
  mayBeMissing: boolean,
): Promise<string[]> {
  const { disks } = roots;
  const look = async (given: string): Promise<{ path: string; root?: Root }> => {
    const path = await roots.follow(given);
    const facts = await disks.call(path, 'folderFacts', path).catch(ifSilent('silent'));
    if (facts === 'silent') return { path };
    if (facts?.isFolder) {
      const alias = path === given ? undefined : given;
      return { path, root: { path, alias, identity: facts.identity, mounts: {} } };
    }
    if (mayBeMissing || roots.holding(path)) return { path };
    throw new MetamineError(
      'NOT_FOUND',
      facts
        ? `${given} is not a folder; for one file, use: metamine show FILE`
        : `${given}: no such folder`,
    );
  };
  // Mounts that hang inside these folders are waited for along with those that the folders lie on.
  const inside = roots.all.flatMap(({ mounts }) => Object.keys(mounts));
  const [found] = await Promise.all([
    Promise.all(folders.map(look)),
    disks.check(inside.filter((point) => folders.some((folder) => isWithin(point, folder)))),
  ]);
  const fresh = found.flatMap(({ root }) => root ?? []);
  // What lies in the mount point of a drive that is away is no root.
  const isBare = async ({ path }: Root): Promise<boolean> =>
    !roots.has(path) && (await roots.absenceAbove(path))?.cause === 'unmounted';
  const bare = await Promise.all(fresh.map(isBare));
  const added = fresh.filter(
    (root, at) => !bare[at] && !roots.has(root.path) && roots.all.push(root),
  );
  if (added.length > 0) await mergeRoots(roots, pool, added);
  await roots.save();
  return [...new Set(found.map(({ path }) => path))];
}
