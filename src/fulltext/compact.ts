import { IndexWriter } from '../db/writer.js';
import { codeOf } from '../model/errors.js';
import { removeTextCache } from './cache/file.js';
import { textBytesOf } from './status.js';
import { CacheThread } from './writing/cache-thread.js';
import { OpenCache } from './writing/open-cache.js';

/**
 * Rewrites the word index without the words of removed texts, and gives the free pages back. The caller
 * holds the writer's lock, and has the index closed. Gives the bytes, unless there is no cache.
 */
export async function compactText(
  index: string,
): Promise<{ before: number; after: number } | undefined> {
  const before = textBytesOf(index);
  if (before === 0) return undefined;
  const db = await IndexWriter.open(index);
  const thread = new CacheThread();
  // A failure is also thrown by the command that follows it.
  const cache = new OpenCache(index, db, thread, () => undefined);
  try {
    await cache.check();
    await cache.tidy();
    await cache.run('compact');
    await cache.close();
  } catch (error) {
    if (codeOf(error) !== 'INDEX_DAMAGED') throw error;
    removeTextCache(index);
  } finally {
    await thread.end();
    await db.close();
  }
  return { before, after: textBytesOf(index) };
}
