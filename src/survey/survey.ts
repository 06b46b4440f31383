/** Looks at one folder: which files should have records, and what each record depends on. */
import { familyOf } from '../fs/families.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import { listUnsorted } from '../fs/listing.js';
import type { CompanionRef } from '../mine/job.js';
import { codeOf, isMissing, reasonOf } from '../model/errors.js';
import type { FolderContextCache } from './folder-context.js';
import { listFiles } from './list-files.js';
import { mayBeShared, sharedCompanionsIn } from './shared-companions.js';
import { HUGE_FOLDER, sliceNames } from './slices.js';
import type { Slice } from './slices.js';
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
      const listing = listFiles(request, names, shared, folderContext, contexts);
      return more && listing.kind === 'listed' ? { ...listing, ...more(listing) } : listing;
    };
    if (slice) return listed(all, () => ({ whole: false }));
    const mayConcernAll = (name: string): boolean =>
      contexts.isFolderWide(name) ||
      (mayBeShared(name, minerSet) && sharedCompanionsIn([...all, name], minerSet).includes(name));
    if (!hinted || hinted.some(mayConcernAll)) {
      if (all.length <= HUGE_FOLDER) return listed(all);
      const empty = listFiles(
        { cacheEpoch, root, folder },
        [],
        [],
        folderContext,
        contexts,
      ) as Listing;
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
