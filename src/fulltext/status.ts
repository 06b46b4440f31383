/** How the text cache stands, for any process. */
import type { IndexReader } from '../db/reader.js';
import { statusOf } from '../fs/listing.js';
import { messageOf } from '../model/errors.js';
import { NO_CACHE, textCursorOf } from './cache/cursor.js';
import { textCacheOf } from './cache/names.js';
import { TextReader } from './cache/reader.js';
import { noteFor } from './changes.js';
import type { Comparison } from './changes.js';
import type { TextScope } from './scope.js';
import type { TextStatus } from './states.js';

const PAGE = 1000;

export function textBytesOf(index: string): number {
  const file = textCacheOf(index);
  return (statusOf(file)?.size ?? 0) + (statusOf(`${file}-wal`)?.size ?? 0);
}

/** Nothing if the cache follows another index than this. The caller closes it. */
export function openCacheOf(
  index: string,
  db: IndexReader,
  isAtRest = false,
): TextReader | undefined {
  const cache = TextReader.open(index, { isAtRest });
  try {
    if (db.identity !== undefined && cache?.indexIdentity === db.identity) return cache;
  } catch (error) {
    cache?.close();
    throw error;
  }
  return void cache?.close();
}

/** To look at more records than this would take seconds. */
const MOST_COUNTED = 100_000;

/** By type alone, for a large index whose text was never read. */
function estimateUnnoted({ db, scope }: Comparison): number {
  const types = [...db.countByMime()].filter(([mime]) => scope.readerStampOf({ path: '', mime }));
  return types.reduce((sum, [, count]) => sum + count, 0);
}

/** The files that become pending once the cache has noted every change. */
function countUnnoted(comparison: Comparison): number {
  const { db, cache } = comparison;
  const cursor = textCursorOf(db);
  const after = cursor && (cache || cursor.seal === NO_CACHE) ? cursor.sequence : 0;
  if (after === 0 && !cache && db.size > MOST_COUNTED) return estimateUnnoted(comparison);
  let count = 0;
  for (const id of db.changedIds(after, db.head)) {
    const note = noteFor(comparison, id);
    if (note?.kind !== 'put' || note.file.state !== 'pending') continue;
    if (cache?.file(id)?.state !== 'pending') count++;
  }
  return count;
}

export function countsOf(comparison: Comparison): Omit<TextStatus, 'bytes'> {
  const { cache } = comparison;
  const { withText: files = 0, withProblems: failed = 0 } = cache?.counts() ?? {};
  const pending = (cache?.countWaiting('pending') ?? 0) + countUnnoted(comparison);
  if (!comparison.scope.config.text.ocr) return { files, pending, failed };
  const error = textCursorOf(comparison.db)?.ocrError;
  const ocr = { pending: cache?.countWaiting('ocr') ?? 0, ...(error && { error }) };
  return { files, pending, failed, ocr };
}

export function textStatusOf(index: string, db: IndexReader, scope: TextScope): TextStatus {
  const bytes = textBytesOf(index);
  const statusBy = (cache?: TextReader): TextStatus => ({
    ...countsOf({ db, cache, scope }),
    bytes,
  });
  let cache: TextReader | undefined;
  try {
    return statusBy((cache = openCacheOf(index, db)));
  } catch (error) {
    return { ...statusBy(), error: messageOf(error) };
  } finally {
    cache?.close();
  }
}

/** The files that count as `failed`. */
export function* textProblemsOf(
  index: string,
  db: IndexReader,
): Generator<{ path: string; problems: string[] }> {
  const cache = openCacheOf(index, db);
  try {
    for (let files = cache?.files(0, PAGE); files?.length;) {
      for (const { path, problems } of files) if (problems.length > 0) yield { path, problems };
      files = cache?.files(files.at(-1)?.id ?? Infinity, PAGE);
    }
  } finally {
    cache?.close();
  }
}
