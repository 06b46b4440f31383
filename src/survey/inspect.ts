/** Looks at one file that the user named, whether or not a scan would index it. */
import { fingerprintOf } from '../fs/fingerprint.js';
import { listNames, statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import type { Job } from '../mine/job.js';
import type { MinerSet } from '../mine/miner-set.js';
import { codeOf, isSystemError, MetamineError, reasonOf } from '../model/errors.js';
import { FolderCompanions } from './folder-companions.js';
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

/** The last folder's companions, as `show *` asks about one folder again and again. */
let last: { key: string; companions: FolderCompanions } | undefined;

function companionsIn(cacheEpoch: number, folder: string, minerSet: MinerSet): FolderCompanions {
  const key = `${cacheEpoch}${folder}`;
  if (last?.key !== key) {
    let names: string[] = [];
    try {
      names = listNames(folder);
    } catch (error) {
      if (codeOf(error) !== 'EACCES') throw error;
    }
    const look = (name: string): ReturnType<typeof statusOf> => statusOf(childOf(folder, name));
    last = { key, companions: new FolderCompanions(folder, names, minerSet, look) };
  }
  return last.companions;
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
  const inFolder = companionsIn(cacheEpoch, folder, contexts.minerSet);
  const owner = inFolder.ownerOf(name);
  const role = owner
    ? `it is a sidecar or attribute file of ${owner}`
    : contexts.describesFolder(name) || inFolder.isShared(name)
      ? 'it describes its folder'
      : undefined;
  const companions = [
    ...inFolder.companionsOf(name).map(([companion]) => companion),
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
