/** Looks at one folder: which files should have records, and what each record depends on. */
import type { Stats } from 'node:fs';
import type { CompanionRef } from '../mine/job.js';
import { Digest } from '../model/digest.js';
import { codeOf, isMissing, reasonOf } from '../model/errors.js';
import { childOf } from '../fs/paths.js';
import { Claims } from './companion-index.js';
import { FileList } from './file-list.js';
import type { PackedFiles } from './file-list.js';
import { familyOf, identityOf, listUnsorted, statusOf } from '../fs/listing.js';
import { HUGE_FOLDER, sliceNames } from './slices.js';
import type { Slice } from './slices.js';
import type { Surroundings, Surveyor } from './folder-context.js';

export interface SurveyRequest {
  /** Surroundings are worked out once for each pass. */
  pass: number;
  root: string;
  folder: string;
  /** Look only at these names and their families. */
  names?: string[];
  /** Look only at these names, which an earlier survey of the pass listed. */
  slice?: Slice;
  /** The digest that the index has. If the listing's is the same, its files are not sent back. */
  digest?: number;
}

export interface Listing {
  kind: 'listed';
  /** Whether all names were looked at. A hint at an attribute or ignore file brings that about too. */
  whole: boolean;
  subfolders: string[];
  count: number;
  digest: number;
  files?: PackedFiles;
  inherited: CompanionRef[];
  identity: string;
  isMount: boolean;
  /** In place of files and subfolders, for a huge folder. */
  slices?: Slice[];
  /** The names that could not be looked at, with the reason. */
  faults: [name: string, reason: string][];
}

export type Survey = Listing | { kind: 'absent' } | { kind: 'unreadable'; reason: string };

function list(
  request: SurveyRequest,
  names: string[],
  around: Surroundings,
  surveyor: Surveyor,
): Listing {
  const { folder } = request;
  const faults: Listing['faults'] = [];
  const look = (name: string): Stats | undefined => {
    try {
      return statusOf(childOf(folder, name));
    } catch (error) {
      if (codeOf(error) === 'EACCES') throw error;
      faults.push([name, reasonOf(error)]);
      return undefined;
    }
  };
  const shared = new Digest().number(surveyor.lineup.digest);
  for (const { stamp } of around.inherited) shared.number(stamp);
  const base = shared.value();

  // The digests depend on the order.
  const claims = new Claims(names.sort(), surveyor.lineup);
  const taken = new Set<string>();
  const files = new FileList();
  const subfolders: string[] = [];
  const digest = new Digest();
  const visit = (name: string): void => {
    const stats = look(name);
    const path = childOf(folder, name);
    if (stats?.isDirectory() && !around.exclusions.reasonFor(path, true, name))
      subfolders.push(name);
    if (!stats?.isFile()) return;
    let [context, newest] = [base, Math.max(stats.ctimeMs, around.newest)];
    const companions: CompanionRef[] = [];
    for (const [companion, status, companionName] of claims.companionsOf(folder, name, look)) {
      companions.push(companion);
      taken.add(companionName);
      context = new Digest().number(context).number(companion.stamp).value();
      newest = Math.max(newest, status.ctimeMs);
    }
    if (around.exclusions.reasonFor(path, false, name) || surveyor.rulesFolder(name)) return;
    files.add(name, stats, context, newest, companions);
    // A sliced folder stores no digest.
    if (request.slice) return;
    digest
      .text(name)
      .number(stats.ino)
      .number(stats.size)
      .number(stats.mtimeMs)
      .number(stats.ctimeMs)
      .number(context);
  };
  for (const name of names) if (!claims.claimants.has(name)) visit(name);
  // A would-be companion whose file is not there is a file like any other. Its own companions have longer names.
  const left = [...claims.claimants].filter((name) => !taken.has(name));
  for (const name of left.sort((a, b) => a.length - b.length)) if (!taken.has(name)) visit(name);

  const value = digest.value();
  return {
    kind: 'listed',
    whole: true,
    subfolders,
    count: files.length,
    digest: value,
    files: value === request.digest ? undefined : files.pack(),
    inherited: around.inherited,
    identity: identityOf(around.stats),
    isMount: around.isMount,
    faults,
  };
}

export function surveyFolder(request: SurveyRequest, surveyor: Surveyor): Survey {
  const { pass, root, folder, names: hinted, slice } = request;
  try {
    const all = slice ? slice.names.split('/') : listUnsorted(folder);
    const ruling = slice?.ruling ?? all.filter((name) => surveyor.rulesFolder(name)).sort();
    const around = surveyor.surroundingsOf(pass, root, folder, ruling);
    if (!around || around.leftOut) return { kind: 'absent' };
    if (slice) return { ...list(request, all, around, surveyor), whole: false };
    if (!hinted || hinted.some((name) => surveyor.rulesFolder(name))) {
      if (all.length <= HUGE_FOLDER) return list(request, all, around, surveyor);
      return {
        ...list({ pass, root, folder }, [], around, surveyor),
        slices: sliceNames(all, ruling),
      };
    }
    const families = new Set(hinted.map(familyOf));
    const related = all.filter((name) => families.has(familyOf(name)));
    const listing = list(request, related, around, surveyor);
    const named = new Set(hinted);
    return {
      ...listing,
      whole: false,
      subfolders: listing.subfolders.filter((name) => named.has(name)),
    };
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    const isGone = isMissing(error) || codeOf(error) === 'ELOOP';
    return isGone ? { kind: 'absent' } : { kind: 'unreadable', reason: reasonOf(error) };
  }
}
