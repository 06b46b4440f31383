/** Looks at some names of a folder: which are files with records, and which their companions. */
import { readdirSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { fingerprintOf } from '../fs/fingerprint.js';
import { identityOf, statusOf } from '../fs/listing.js';
import { childOf, osPath, pathFromBytes } from '../fs/paths.js';
import type { CompanionRef } from '../mine/job.js';
import { Digest } from '../model/digest.js';
import { codeOf, reasonOf } from '../model/errors.js';
import { CompanionIndex } from './companion-index.js';
import type { FoundCompanion } from './companion-index.js';
import type { FolderContext, FolderContextCache } from './folder-context.js';
import { recordedIn } from './slices.js';
import type { ListedFile, Listing, SurveyRequest, Undecided } from './survey.js';
import { Verdicts } from './verdicts.js';

/** The mount points that are folders. The listing tells that without asking what is mounted there. */
function mountedFolders({ folder, mountPoints }: SurveyRequest): Set<string> | undefined {
  if (!mountPoints) return undefined;
  const entries = readdirSync(osPath(folder), { withFileTypes: true, encoding: 'buffer' });
  const names = entries.flatMap((entry) => (entry.isDirectory() ? pathFromBytes(entry.name) : []));
  return new Set(names.filter((name) => mountPoints.includes(name)));
}

export function listFiles(
  request: SurveyRequest,
  names: string[],
  sharedCompanions: string[],
  folderContext: FolderContext,
  contexts: FolderContextCache,
): Listing | Undecided {
  const { folder } = request;
  const faults: Listing['faults'] = [];
  const mounted = mountedFolders(request);
  const look = (name: string): Stats | undefined => {
    if (mounted?.has(name)) return undefined;
    try {
      return statusOf(childOf(folder, name));
    } catch (error) {
      if (codeOf(error) === 'EACCES') throw error;
      faults.push([name, reasonOf(error)]);
      return undefined;
    }
  };
  const shared = new Digest().number(contexts.minerSet.digest);
  for (const { stamp } of folderContext.inherited) shared.number(stamp);
  const base = shared.value();

  // The digests depend on the order.
  const companionIndex = new CompanionIndex(names.sort(), contexts.minerSet, sharedCompanions);
  // That every doubtful name is a companion is a guess, which only the index's digest can bear out.
  const recorded = request.recorded ?? (request.slice && recordedIn(request.slice));
  const isGuess = !recorded && companionIndex.doubtful.size > 0;
  const undecided = (): Undecided => ({ kind: 'undecided', names: companionIndex.namesInDoubt() });
  if (isGuess && request.digest === undefined) return undecided();
  const candidatesOf = (name: string): FoundCompanion[] =>
    companionIndex.candidatesOf(folder, name, look);
  const verdicts = new Verdicts(companionIndex, base, candidatesOf, recorded);
  const taken = new Set<string>();
  const files: ListedFile[] = [];
  const subfolders: string[] = [];
  const digest = new Digest();
  const visit = (name: string): void => {
    const stats = look(name);
    const path = childOf(folder, name);
    const isFolder = stats ? stats.isDirectory() : mounted?.has(name);
    if (isFolder && !folderContext.exclusions.reasonFor(path, true, name)) subfolders.push(name);
    if (!stats?.isFile()) return;
    const found = verdicts.sift(candidatesOf(name), name);
    const context = verdicts.contextOf(name, found);
    let newest = Math.max(stats.ctimeMs, folderContext.newest);
    const companions: CompanionRef[] = [];
    for (const [companion, status, companionName] of found) {
      companions.push(companion);
      taken.add(companionName);
      newest = Math.max(newest, status.ctimeMs);
    }
    if (folderContext.exclusions.reasonFor(path, false, name) || contexts.describesFolder(name))
      return;
    files.push({ name, fingerprint: fingerprintOf(stats), context, newest, companions });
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
  for (const name of names) if (!companionIndex.possibleCompanions.has(name)) visit(name);
  // The files of a shared companion may lie in another slice. It is looked at only in its own.
  for (const name of sharedCompanions) {
    const own = names.includes(name) ? companionIndex.sharedAs(folder, name, look) : undefined;
    const found = own && verdicts.sift(own);
    if (!found || found.length > 0) taken.add(name);
    for (const [{ stamp }] of found ?? []) digest.number(stamp);
  }
  // A would-be companion whose file is not there is a file like any other. Its own companions have longer names.
  const left = [...companionIndex.possibleCompanions].filter((name) => !taken.has(name));
  for (const name of left.sort((a, b) => a.length - b.length)) if (!taken.has(name)) visit(name);

  const value = digest.value();
  if (isGuess && value !== request.digest) return undecided();
  return {
    kind: 'listed',
    whole: true,
    subfolders,
    count: files.length,
    digest: value,
    files: value === request.digest ? undefined : files,
    inherited: folderContext.inherited,
    identity: identityOf(folderContext.stats),
    isMount: folderContext.isMount,
    faults,
  };
}
