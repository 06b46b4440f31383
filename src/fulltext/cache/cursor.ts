/**
 * What the index itself knows of the text cache: enough to tell without opening the cache that
 * nothing is to do. It is kept as a store's cursor is, which also keeps the log's tombstones.
 */
import { utimesSync } from 'node:fs';
import type { IndexReader } from '../../db/reader.js';
import type { IndexWriter } from '../../db/writer.js';
import { statusOf } from '../../fs/listing.js';
import { isSystemError } from '../../model/errors.js';
import { textCacheOf } from './names.js';

export const TEXT_CURSOR = 'text';

export interface TextCursor {
  /** Each change up to this place in the log is noted in the cache, or does not concern it. */
  sequence: number;
  /** A digest of the settings that those changes were noted under. Absent while all are noted anew. */
  scope?: number;
  pluginStamp?: number;
  /** The cache's own cursor. If that is another, one of the two files has been put back in time. */
  noted?: number;
  /** How the last writer left the cache. Absent while it is being written, and after a crash. */
  seal?: string;
  /** How many files waited then, to be read or to be tried again. */
  pending: number;
  retries: number;
  /** How many waited for OCR, and why tesseract could not be used at the last try. */
  ocr?: number;
  ocrError?: string;
  /** Whether the cache may hold texts that no file has. */
  isUntidy?: boolean;
}

/** The seal of a cache that does not exist. It is made only once a file may have text. */
export const NO_CACHE = 'none';

/** Changes with any write to the cache, also one that puts its modification time back. */
export function sealOf(index: string): string {
  const file = textCacheOf(index);
  const stats = statusOf(file);
  if (!stats) return NO_CACHE;
  // Every reader leaves an empty log behind.
  return `${stats.size} ${stats.ctimeMs} ${statusOf(`${file}-wal`)?.size ?? 0}`;
}

/** For a reader that has met damage which the seal does not show: the next writer then checks the cache. */
export function breakSeal(index: string): void {
  try {
    utimesSync(textCacheOf(index), new Date(), new Date());
  } catch (error) {
    // It has gone, or is another user's.
    if (!isSystemError(error)) throw error;
  }
}

/** Undefined if the index has never had its text read, or text is switched off. */
export function textCursorOf(db: Pick<IndexReader, 'cursor'>): TextCursor | undefined {
  const { sequence = 0, fingerprint } = db.cursor(TEXT_CURSOR) ?? {};
  return fingerprint ? { ...(JSON.parse(fingerprint) as TextCursor), sequence } : undefined;
}

export function saveTextCursor(db: IndexWriter, { sequence, ...rest }: TextCursor): void {
  const [saved, fingerprint] = [db.cursor(TEXT_CURSOR), JSON.stringify(rest)];
  if (saved?.sequence !== sequence || saved.fingerprint !== fingerprint)
    db.saveCursor(TEXT_CURSOR, { sequence, fingerprint, swept: [] });
}
