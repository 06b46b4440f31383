/** Looks at one file that the user named, whether or not a scan would index it. */
import type { Job } from '../mine/job.js';
import { codeOf, isSystemError, MetamineError, reasonOf } from '../model/errors.js';
import { fingerprintOf } from '../fs/fingerprint.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import { Claims } from './companion-index.js';
import { familyOf, listNames, statusOf } from '../fs/listing.js';
import type { Surveyor } from './folder-context.js';

export interface InspectRequest {
  pass: number;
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

function familyIn(pass: number, folder: string, name: string): string[] {
  const key = `${pass}${folder}`;
  if (last?.key !== key) {
    const families = new Map<string, string[]>();
    try {
      for (const other of listNames(folder)) {
        const family = families.get(familyOf(other));
        if (family) family.push(other);
        else families.set(familyOf(other), [other]);
      }
    } catch (error) {
      if (codeOf(error) !== 'EACCES') throw error;
    }
    last = { key, families };
  }
  return last.families.get(familyOf(name)) ?? [];
}

function inspect({ pass, top, path }: InspectRequest, surveyor: Surveyor): Inspection {
  const [folder, name, stats] = [folderOf(path), nameOf(path), statusOf(path)];
  const around = stats && surveyor.surroundingsOf(pass, top, folder);
  if (!stats || !around) throw new MetamineError('NOT_FOUND', `${path}: no such file`);
  if (!stats.isFile()) {
    throw new MetamineError(
      'BAD_INPUT',
      `${path} is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}; only regular files have records`,
    );
  }
  const family = familyIn(pass, folder, name);
  const claims = new Claims(family, surveyor.lineup);
  const look = (other: string): ReturnType<typeof statusOf> => statusOf(childOf(folder, other));
  const describes = (other: string): boolean =>
    claims.companionsOf(folder, other, look).some(([companion]) => companion.path === path) &&
    look(other)?.isFile() === true;
  const owner = claims.claimants.has(name) ? family.find(describes) : undefined;
  const role = owner
    ? `it is a sidecar or attribute file of ${owner}`
    : surveyor.rulesFolder(name)
      ? 'it describes its folder'
      : undefined;
  const companions = [
    ...claims.companionsOf(folder, name, look).map(([companion]) => companion),
    ...around.inherited,
  ];
  return {
    job: { path, fingerprint: fingerprintOf(stats), companions },
    leftOut: around.leftOut ?? role ?? around.exclusions.reasonFor(path, false),
  };
}

export function inspectFile(request: InspectRequest, surveyor: Surveyor): Inspection {
  try {
    return inspect(request, surveyor);
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new MetamineError('IO', `${request.path}: ${reasonOf(error)}`);
  }
}
