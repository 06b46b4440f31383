import { askDaemon } from '../daemon/client.js';
import { KeptValues } from '../db/kept.js';
import { expandPath } from '../fs/resolve-path.js';
import type { Indexer } from '../indexer/indexer.js';
import type { ScanProgress, ScanResult } from '../indexer/jobs.js';
import { MetamineError } from '../model/errors.js';
import { within } from '../watch/timing.js';
import { finishStores, sendText } from './writer.js';
import type { Writer, WriterOptions } from './writer.js';

export interface ScanOptions extends WriterOptions {
  /** Start from an empty index, and mine everything again. The kept values stay. */
  rebuild?: boolean;
  /** With false, the text of documents is left as it is, for a later scan. */
  text?: boolean;
  /** Called about ten times a second. */
  onProgress?: (progress: ScanProgress) => void;
}

const SEND_MS = 2000;

/** OCR can take days, so stores get text meanwhile. After a failure that is left to the scan's end. */
async function sendingDuringOcr(
  indexer: Indexer,
  round: Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const { config, feeds, text } = indexer;
  const ended = round.catch(() => undefined);
  while (config.text && config.text.ocr && !(await within(SEND_MS, ended))) {
    if (text.tally.ocrLeft === 0 || !feeds.some(({ isTextDue }) => isTextDue)) continue;
    const errors = await sendText(indexer, signal).catch(() => undefined);
    if (errors?.length !== 0) break;
  }
  return round;
}

export async function scan(
  writer: Writer,
  folders: string | readonly string[],
  options: ScanOptions,
): Promise<ScanResult> {
  const started = performance.now();
  const named = [folders].flat().map((folder) => expandPath(folder));
  if (options.rebuild && (await askDaemon(writer.index, { command: 'status' }))) {
    throw new MetamineError('INDEX_BUSY', 'a daemon is using the index; stop it, then rebuild');
  }
  const { signal, text = true } = options;
  const result = await writer.run(
    { command: 'scan', folders: named, text },
    options,
    async (indexer) => {
      const { chooseFolders, scanFolders, withText } = await import('../indexer/jobs.js');
      const chosen = await chooseFolders(indexer, named, 'scan');
      if (options.rebuild) {
        // The old index goes only now that the database, the miners and the folders are known to work.
        await (await KeptValues.openIfAny(writer.index))?.close();
        await indexer.text.discard();
        indexer.db.replaceIndex();
      }
      // A rebuild must bring back every root, whichever were named.
      const known = options.rebuild ? indexer.roots.all.map(({ path }) => path) : [];
      const scanned = await scanFolders(indexer, [...new Set([...chosen, ...known])], options);
      const stored = { ...scanned, storeErrors: await finishStores(indexer, signal) };
      if (scanned.removed > 0) await indexer.removeOldThumbnails();
      if (!text) return stored;
      const whole = await withText(indexer, stored, options.onProgress, (round) =>
        sendingDuringOcr(indexer, indexer.text.catchUp({ ...round, signal }), signal),
      );
      signal?.throwIfAborted();
      indexer.tidy();
      return {
        ...whole,
        storeErrors: [...whole.storeErrors, ...(await sendText(indexer, signal))],
      };
    },
  );
  return { ...result, seconds: Math.round(performance.now() - started) / 1000 };
}
