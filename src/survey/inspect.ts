/** Looks at one file that the user named, whether or not a scan would index it. */
import { fingerprintOf } from '../fs/fingerprint.js';
import { listNames, statusOf } from '../fs/listing.js';
import { baseNameOf, childOf, folderOf, nameOf } from '../fs/paths.js';
import type { Job } from '../mine/job.js';
import { codeOf, isSystemError, MetamineError, reasonOf } from '../model/errors.js';
import { CompanionIndex } from './companion-index.js';
import type { FolderContextCache } from './folder-context.js';

export interface InspectRequest {
  cacheEpoch: number;
  /** Where the search for attribute and ignore files ends. */
  top: string;
  path: string;
}

export interface Inspection {
  job: Job;
  /** Why a scan of `top` gives the file no record. */
  leftOut?: string;
}

/** The last folder's names by family, as `show *` asks about one folder again and again. */
let last: { key: string; families: Map<string, string[]> } | undefined;

function familyIn(cacheEpoch: number, folder: string, name: string): string[] {
  const key = `${cacheEpoch}${folder}`;
  if (last?.key !== key) {
    const families = new Map<string, string[]>();
    try {
      for (const other of listNames(folder)) {
        const family = families.get(baseNameOf(other));
        if (family) family.push(other);
        else families.set(baseNameOf(other), [other]);
      }
    } catch (error) {
      if (codeOf(error) !== 'EACCES') throw error;
    }
    last = { key, families };
  }
  return last.families.get(baseNameOf(name)) ?? [];
}

function inspect(
  { cacheEpoch, top, path }: InspectRequest,
  contexts: FolderContextCache,
): Inspection {
  const [folder, name, stats] = [folderOf(path), nameOf(path), statusOf(path)];
  const folderContext = stats && contexts.contextOf(cacheEpoch, top, folder);
  if (!stats || !folderContext) throw new MetamineError('NOT_FOUND', `${path}: no such file`);
  if (!stats.isFile()) {
    throw new MetamineError(
      'BAD_INPUT',
      `${path} is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}; only regular files have records`,
    );
  }
  const family = familyIn(cacheEpoch, folder, name);
  const companionIndex = new CompanionIndex(family, contexts.minerSet);
  const look = (other: string): ReturnType<typeof statusOf> => statusOf(childOf(folder, other));
  const describes = (other: string): boolean =>
    companionIndex
      .companionsOf(folder, other, look)
      .some(([companion]) => companion.path === path) && look(other)?.isFile() === true;
  const owner = companionIndex.possibleCompanions.has(name) ? family.find(describes) : undefined;
  const role = owner
    ? `it is a sidecar or attribute file of ${owner}`
    : contexts.describesFolder(name)
      ? 'it describes its folder'
      : undefined;
  const companions = [
    ...companionIndex.companionsOf(folder, name, look).map(([companion]) => companion),
    ...folderContext.inherited,
  ];
  return {
    job: { path, fingerprint: fingerprintOf(stats), companions },
    leftOut: folderContext.leftOut ?? role ?? folderContext.exclusions.reasonFor(path, false),
  };
}

export function inspectFile(request: InspectRequest, contexts: FolderContextCache): Inspection {
  try {
    return inspect(request, contexts);
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new MetamineError('IO', `${request.path}: ${reasonOf(error)}`);
  }
}
