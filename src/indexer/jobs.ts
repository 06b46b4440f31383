/** The jobs that need the writer's lock. They run in the caller's process, or in the daemon. */
import type { PassOptions, Tally } from '../crawl/pass-state.js';
import { isWithin } from '../fs/paths.js';
import type { RoundOptions } from '../fulltext/stage.js';
import { codeOf, messageOf, MetamineError } from '../model/errors.js';
import type { Indexer } from './indexer.js';

export interface ScanProgress extends Tally {
  /** How much is done, from 0 to 1. An estimate, as the size of the tree is not known beforehand. */
  fraction: number;
  /** Set once the records are done and text is being read: of how many files it is, and has yet to be. */
  text?: { done: number; left: number };
  /** The same for OCR, which comes last. */
  ocr?: { done: number; left: number };
}

export interface ScanResult extends Tally {
  seconds: number;
  /** The folders that were scanned, with links resolved. */
  folders: string[];
  /** The roots and mount points that were out of reach. Their records are kept. */
  offline: string[];
  /** What could not be read. Its records are kept. */
  unreadable: { path: string; reason: string }[];
  /** The stores that failed. Each catches up at the next scan. */
  storeErrors: string[];
  /** Absent if text was left out. */
  text?: TextResult;
}

export interface TextResult {
  /** The files whose text was brought up to date. */
  done: number;
  /** With `text.ocr`: the files that had their turn for it, and why tesseract cannot be used, if so. */
  ocr?: { done: number; error?: string };
  /** Those of either whose text is missing, or is there only in part. */
  failed: number;
  /** The first few of those. */
  examples: { path: string; reason: string }[];
  /** Why the text could not be finished. The next scan goes on with it. */
  error?: string;
}

export interface ScanJob extends PassOptions {
  onProgress?: (progress: ScanProgress) => void;
}

/** The folders to work on: those named, else the config's roots, else all that the index knows. */
export async function chooseFolders(
  indexer: Indexer,
  named: readonly string[],
  command: string,
): Promise<string[]> {
  const { config, roots } = indexer;
  const folders = [named, config.roots, roots.all.map(({ path }) => path)].find(
    (list) => list.length > 0,
  );
  if (!folders)
    throw new MetamineError(
      'USAGE',
      `name a folder, as in: metamine ${command} ~/Pictures; or list roots in the config`,
    );
  return indexer.registerRoots(folders, named.length === 0);
}

/** Reconciles folders that `chooseFolders` gave. The stores are left to the caller. */
export async function scanFolders(
  indexer: Indexer,
  folders: string[],
  job: ScanJob,
): Promise<ScanResult> {
  const started = performance.now();
  const pass = await indexer.reconcile(folders, job);
  const { state } = pass;
  const report = (): void =>
    job.onProgress?.({
      ...state.tally,
      fraction: Math.min(state.fraction, 1) * (1 - state.waiting / (state.tally.seen || 1)),
    });
  const timer = job.onProgress && setInterval(report, 100);
  try {
    await pass.settled();
  } finally {
    clearInterval(timer);
  }
  await indexer.noteScanned(folders);
  const { roots } = indexer;
  const offline = await Promise.all(
    folders.map(async (folder) => (roots.holding(folder) ? roots.offlineAbove(folder) : folder)),
  );
  return {
    ...state.tally,
    seconds: Math.round(performance.now() - started) / 1000,
    folders,
    offline: [...new Set([...state.offline, ...offline.flatMap((path) => path ?? [])])],
    unreadable: [...state.unreadable].map(([path, reason]) => ({ path, reason })),
    storeErrors: [],
  };
}

const MOST_EXAMPLES = 5;

/** Ends a scan with the text, which `catchUp` brings up to date. */
export async function withText(
  { text: stage, config }: Indexer,
  result: ScanResult,
  onProgress: ScanJob['onProgress'],
  catchUp: (options: RoundOptions) => Promise<void>,
): Promise<ScanResult> {
  const { seen, mined, unchanged, removed, failed } = result;
  const before = { ...stage.tally };
  const report = (): void => {
    const text = { done: stage.tally.done - before.done, left: stage.tally.left };
    const ocr = { done: stage.tally.ocrDone - before.ocrDone, left: stage.tally.ocrLeft };
    const stages = { text, ...(ocr.done + ocr.left > 0 && { ocr }) };
    if (text.done + text.left > 0 || stages.ocr)
      onProgress?.({ seen, mined, unchanged, removed, failed, fraction: 1, ...stages });
  };
  const timer = onProgress && setInterval(report, 100);
  const examples: TextResult['examples'] = [];
  const stopListening = stage.onProblem((path, reason) => {
    if (examples.length < MOST_EXAMPLES) examples.push({ path, reason });
  });
  let error: string | undefined;
  try {
    await catchUp({ retries: true, tidies: true, recognizes: true });
  } catch (failure) {
    if (['INTERRUPTED', 'NO_DAEMON'].includes(codeOf(failure) ?? '')) throw failure;
    error = messageOf(failure);
  } finally {
    clearInterval(timer);
    stopListening();
  }
  if (!config.text && error === undefined) return result;
  const { ocrError } = stage;
  const ocr = { done: stage.tally.ocrDone - before.ocrDone, ...(ocrError && { error: ocrError }) };
  const counts = {
    ...(config.text && config.text.ocr && { ocr }),
    done: stage.tally.done - before.done,
    failed: stage.tally.failed - before.failed,
  };
  return { ...result, text: { ...counts, examples, ...(error !== undefined && { error }) } };
}

export interface ForgetResult {
  folder: string;
  removed: number;
  /** The root that still holds the folder, and whose next scan will index it again. */
  stillIn?: string;
  /** How many files in the folder have kept values. These stay, or go to `movedTo`. */
  keptValues?: number;
  storeErrors: string[];
}

/** Drops the roots and the records in a folder. Kept values stay. */
export async function forgetFolder(indexer: Indexer, given: string): Promise<ForgetResult> {
  const { db, roots, reconciler } = indexer;
  // A folder that was moved may have left a link to its new place behind.
  const folder = roots.has(given) || db.tree.folder(given) ? given : await roots.resolve(given);
  indexer.flush();
  const remaining = roots.all.filter(({ path }) => !isWithin(path, folder));
  const isMountPoint = remaining.some(({ mounts }) => folder in mounts);
  if (remaining.length === roots.all.length && !isMountPoint && db.tree.countFiles(folder) === 0) {
    throw new MetamineError(
      'NOT_FOUND',
      `${given} is not in the index; metamine status lists the roots`,
    );
  }
  roots.all = remaining;
  for (const { mounts } of remaining)
    for (const mount of Object.keys(mounts)) if (isWithin(mount, folder)) delete mounts[mount];
  const { state, done } = reconciler.erase(folder);
  await done;
  db.dropRecentlyRemoved();
  await roots.save();
  return {
    folder,
    removed: state.tally.removed,
    stillIn: roots.holding(folder)?.path,
    storeErrors: [],
  };
}

/** Waits for the stores, and gives the message of each that failed. */
export async function storeErrorsOf(catchUps: Promise<void>[]): Promise<string[]> {
  return (await Promise.allSettled(catchUps)).flatMap((result) => {
    if (result.status === 'fulfilled') return [];
    if (result.reason instanceof MetamineError && result.reason.code === 'STORE')
      return result.reason.message;
    throw result.reason;
  });
}
