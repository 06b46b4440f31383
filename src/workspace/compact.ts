import { askDaemon } from '../daemon/client.js';
import { hasIndex, IndexReader } from '../db/reader.js';
import { IndexWriter } from '../db/writer.js';
import type { CompactResult } from '../db/writer.js';
import { compactText } from '../fulltext/compact.js';
import { lockOrAsk } from '../indexer/folder.js';
import type { WriterOptions } from './writer.js';

/** Has the daemon compact the index, or else does so under the writer's lock. It needs no config. */
export async function compact(index: string, options: WriterOptions): Promise<CompactResult> {
  // This throws the usual error, before the lock would make the folder.
  if (!hasIndex(index)) await (await IndexReader.open(index)).close();
  const turn = await lockOrAsk(index, 'compact', options, () =>
    askDaemon<CompactResult>(index, { command: 'compact' }, options),
  );
  if ('answer' in turn) return turn.answer.result;
  try {
    return { ...(await IndexWriter.compact(index)), text: await compactText(index) };
  } finally {
    turn.release();
  }
}
