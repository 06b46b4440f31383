/** The last work of a round: each file that waits for OCR is read again, this time with its scans. */
import { setTimeout } from 'node:timers/promises';
import type { OcrSettings } from '../../config/config.js';
import { THREADS } from '../../workers/pool.js';
import type { TextRequest } from '../extract/job.js';
import { TextQueue } from '../queue.js';
import type { TextScope } from '../scope.js';
import type { RoundReport, StageParts } from '../stage.js';
import type { OpenCache } from '../writing/open-cache.js';
import { OcrFile } from './ocr-file.js';
import { OcrUnavailable, Tesseract } from './tesseract.js';

/** Each holds a worker while its page is read, and ordinary text must find a free one. */
const AT_ONCE = Math.floor(THREADS / 2);

const LOOK_MS = 100;

export interface OcrSetup extends RoundReport {
  parts: StageParts;
  scope: TextScope;
  cache: OpenCache;
  options: TextRequest['options'];
  signal: AbortSignal;
  /** Whether the round is reading ordinary text. */
  isReading: () => boolean;
  /** After this long, no further file is begun. */
  ms?: number;
}

async function readWaiting(setup: OcrSetup, tesseract: Tesseract): Promise<void> {
  const { parts, cache, tally, ms = Infinity } = setup;
  const stopper = new AbortController();
  const signal = AbortSignal.any([setup.signal, stopper.signal]);
  const isOtherWork = (): boolean =>
    setup.isReading() || parts.db.head > cache.cursor.sequence || parts.workers.pool.idle < THREADS;
  const giveWay = async (): Promise<void> => {
    while (!signal.aborted && isOtherWork()) await setTimeout(LOOK_MS);
    signal.throwIfAborted();
  };
  const shared = { ...setup, signal, tesseract, giveWay, contents: new Map() };
  const queue = new TextQueue(cache, ['ocr']);
  const end = performance.now() + ms;
  const work = async (): Promise<void> => {
    for (let entry; performance.now() < end && (entry = queue.take());) {
      await giveWay();
      await OcrFile.of(shared, entry)?.run();
      tally.ocrLeft = Math.max(0, tally.ocrLeft - 1);
    }
  };
  await Promise.all(
    Array.from({ length: AT_ONCE }, () => work().catch((error: unknown) => stopper.abort(error))),
  );
  signal.throwIfAborted();
}

/** If tesseract cannot be used, the files keep waiting and the cursor says why. */
export async function runOcr(setup: OcrSetup, settings: OcrSettings): Promise<void> {
  const { cache, tally, signal } = setup;
  await cache.commit();
  try {
    tally.ocrLeft = cache.read((reader) => reader?.countWaiting('ocr') ?? 0);
    if (tally.ocrLeft === 0) return;
    const tesseract = await Tesseract.find(settings, signal);
    if (cache.cursor.ocrError !== undefined) await tesseract.check(signal);
    cache.save({ ocrError: undefined });
    await readWaiting(setup, tesseract);
  } catch (error) {
    if (!(error instanceof OcrUnavailable)) throw error;
    cache.save({ ocrError: error.message });
  } finally {
    tally.ocrLeft = 0;
  }
}
