/** Looks at one folder: which files should have records, and what each record depends on. */
import { readdirSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { familyOf } from '../fs/families.js';
import { fingerprintOf } from '../fs/fingerprint.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { identityOf, listUnsorted, statusOf } from '../fs/listing.js';
import { childOf, osPath, pathFromBytes } from '../fs/paths.js';
import type { CompanionRef } from '../mine/job.js';
import { Digest } from '../model/digest.js';
import { codeOf, isMissing, reasonOf } from '../model/errors.js';
import { CompanionIndex } from './companion-index.js';
import type { FoundCompanion } from './companion-index.js';
import type { FolderContext, FolderContextCache } from './folder-context.js';
import { mayBeShared, sharedCompanionsIn } from './shared-companions.js';
import { HUGE_FOLDER, recordedIn, sliceNames } from './slices.js';
import type { Slice } from './slices.js';
import { Verdicts } from './verdicts.js';
import type { RecordedContexts } from './verdicts.js';

export interface SurveyRequest {
  /** Folder contexts are worked out once for each epoch. */
  cacheEpoch: number;
  root: string;
  folder: string;
  /** Look only at these names and their families. */
  names?: string[];
  /** Look only at these names, which an earlier survey of the pass listed. */
  slice?: Slice;
  /** The digest that the index has. If the listing's is the same, its files are not sent back. */
  digest?: number;
  /** The names at which something is mounted that may hang. To look at one would hold up the folder. */
  mountPoints?: string[];
  /** The answer to an `Undecided` survey. */
  recorded?: RecordedContexts;
}

export interface ListedFile {
  name: string;
  fingerprint: Fingerprint;
  /** A digest of what the record depends on besides the file: companions and miners. */
  context: number;
  /** The latest ctime of the file and its companions. */
  newest: number;
  companions: CompanionRef[];
}

export interface Listing {
  kind: 'listed';
  /** Whether all names were looked at. A hint at an attribute or ignore file brings that about too. */
  whole: boolean;
  /** The names that were looked at besides the hinted ones, as any file can decide what they are. */
  alsoSeen?: string[];
  subfolders: string[];
  count: number;
  digest: number;
  files?: ListedFile[];
  inherited: CompanionRef[];
  identity: string;
  isMount: boolean;
  /** In place of files and subfolders, for a huge folder. */
  slices?: Slice[];
  /** The names that could not be looked at, with the reason. */
  faults: [name: string, reason: string][];
}

/** Some names may be companions or ordinary files. Ask again with what the index has of these names. */
export interface Undecided {
  kind: 'undecided';
  names: string[];
}

export type Survey =
  Listing | Undecided | { kind: 'absent' } | { kind: 'unreadable'; reason: string };

/** The mount points that are folders. The listing tells that without asking what is mounted there. */
function mountedFolders({ folder, mountPoints }: SurveyRequest): Set<string> | undefined {
  if (!mountPoints) return undefined;
  const entries = readdirSync(osPath(folder), { withFileTypes: true, encoding: 'buffer' });
  const names = entries.flatMap((entry) => (entry.isDirectory() ? pathFromBytes(entry.name) : []));
  return new Set(names.filter((name) => mountPoints.includes(name)));
}

function list(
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

export function surveyFolder(request: SurveyRequest, contexts: FolderContextCache): Survey {
  const { cacheEpoch, root, folder, names: hinted, slice } = request;
  try {
    const all = slice ? slice.names.split('/') : listUnsorted(folder);
    const folderWideFiles =
      slice?.folderWideFiles ?? all.filter((name) => contexts.isFolderWide(name)).sort();
    const folderContext = contexts.contextOf(cacheEpoch, root, folder, folderWideFiles);
    if (!folderContext || folderContext.leftOut) return { kind: 'absent' };
    const { minerSet } = contexts;
    const shared = slice?.sharedCompanions ?? sharedCompanionsIn(all, minerSet);
    const listed = (names: string[], more?: (listing: Listing) => Partial<Listing>): Survey => {
      const listing = list(request, names, shared, folderContext, contexts);
      return more && listing.kind === 'listed' ? { ...listing, ...more(listing) } : listing;
    };
    if (slice) return listed(all, () => ({ whole: false }));
    const mayConcernAll = (name: string): boolean =>
      contexts.isFolderWide(name) ||
      (mayBeShared(name, minerSet) && sharedCompanionsIn([...all, name], minerSet).includes(name));
    if (!hinted || hinted.some(mayConcernAll)) {
      if (all.length <= HUGE_FOLDER) return listed(all);
      const empty = list({ cacheEpoch, root, folder }, [], [], folderContext, contexts) as Listing;
      return { ...empty, slices: sliceNames(all, { folderWideFiles, sharedCompanions: shared }) };
    }
    const alsoSeen = all.filter((name) => mayBeShared(name, minerSet));
    const families = new Set([...hinted, ...alsoSeen].map(familyOf));
    const named = new Set([...hinted, ...alsoSeen]);
    return listed(
      all.filter((name) => families.has(familyOf(name))),
      ({ subfolders }) => ({
        whole: false,
        alsoSeen,
        subfolders: subfolders.filter((name) => named.has(name)),
      }),
    );
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    const isGone = isMissing(error) || codeOf(error) === 'ELOOP';
    return isGone ? { kind: 'absent' } : { kind: 'unreadable', reason: reasonOf(error) };
  }
}
