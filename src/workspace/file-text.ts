/** The text of one file, and why the index has less of it. */
import type { Config } from '../config/config.js';
import { defaultTextSettings } from '../config/defaults.js';
import { Roots } from '../crawl/roots.js';
import type { IndexReader } from '../db/reader.js';
import { fingerprintOf } from '../fs/fingerprint.js';
import { statusOf } from '../fs/listing.js';
import { breakSeal, textCursorOf } from '../fulltext/cache/cursor.js';
import { TextCacheDamaged } from '../fulltext/cache/file.js';
import type { TextFile, TextReader } from '../fulltext/cache/reader.js';
import { fitsSettings, stampOf } from '../fulltext/changes.js';
import type { TextJob } from '../fulltext/extract/job.js';
import { isPicture } from '../fulltext/extract/text-types.js';
import { explainScans } from '../fulltext/ocr/explain.js';
import { TextScope } from '../fulltext/scope.js';
import type { TextExplanation } from '../fulltext/states.js';
import { openCacheOf } from '../fulltext/status.js';
import { streamText } from '../fulltext/stream-text.js';
import type { TextSection } from '../model/document-text.js';
import { messageOf, MetamineError } from '../model/errors.js';
import type { FileRecord } from '../model/record.js';
import type { Pool } from '../workers/pool.js';
import type { ShowOptions } from './inspector.js';
import { unlessNoIndex } from './open-index.js';
import type { OpenIndex } from './open-index.js';

export interface ReadTextOptions extends Omit<ShowOptions, 'top'> {
  /** Told, at the end, of each reason why text is missing, as of an encrypted file or a limit. */
  onProblem?: (message: string) => void;
}

/** The scope that a scan with this config would have. With text switched off, the default one. */
export function scopeOf(roots: Roots, db: IndexReader, config: Config): Promise<TextScope> {
  const text = config.text || defaultTextSettings();
  return TextScope.of({ ...config, text }, roots, textCursorOf(db)?.pluginStamp);
}

function jobOf({ path, mime }: FileRecord): TextJob {
  const stats = statusOf(path);
  if (!stats) throw new MetamineError('NOT_FOUND', `${path}: no such file`);
  return { path, mime, fingerprint: fingerprintOf(stats) };
}

/** The cache's entry for a file, if that was made from the file as it is now. */
function currentEntry(cache: TextReader, scope: TextScope, job: TextJob): TextFile | undefined {
  const [entry, readerStamp] = [cache.fileAt(job.path), scope.readerStampOf(job)];
  if (!entry || readerStamp === undefined || entry.state === 'pending') return undefined;
  return entry.stamp === stampOf(job.fingerprint, readerStamp) ? entry : undefined;
}

/** The caller closes the cache. One that cannot be used is no obstacle, as the file can be read. */
async function cachedText(
  index: OpenIndex,
  config: Config,
  job: TextJob,
): Promise<{ cache: TextReader; entry: TextFile } | undefined> {
  let cache: TextReader | undefined;
  try {
    const scope = await index.read((db) => {
      cache = openCacheOf(index.folder, db);
      return scopeOf(new Roots(index.folder), db, config);
    });
    const entry = cache && currentEntry(cache, scope, job);
    if (cache && entry?.state === 'done' && fitsSettings(cache, entry, scope))
      return { cache, entry };
  } catch (error) {
    if (!(error instanceof MetamineError)) throw error;
  }
  return void cache?.close();
}

/** From the cache as far as that has it and is sound, and otherwise from the file. */
export async function* readText(
  { index, config, pool }: { index: OpenIndex; config: Config; pool: Pool },
  record: FileRecord,
  { onProblem }: ReadTextOptions,
): AsyncGenerator<TextSection> {
  const job = jobOf(record);
  const cached = await cachedText(index, config, job);
  const tell = (problems: string[]): void => problems.forEach((problem) => onProblem?.(problem));
  let given = 0;
  if (cached) {
    try {
      for (const section of cached.cache.sectionsOf(cached.entry.id)) {
        yield section;
        given++;
      }
      return tell(cached.entry.problems);
    } catch (error) {
      if (!(error instanceof TextCacheDamaged)) throw error;
      breakSeal(index.folder);
    } finally {
      cached.cache.close();
    }
  }
  const { limits, secrets } = config.text || defaultTextSettings();
  const options = { limits, secrets, encoding: config.encoding };
  tell(yield* streamText(pool, job, options, given));
}

const none = (reason: string): TextExplanation => ({ state: 'none', reasons: [reason] });

function explainEntry(
  cache: TextReader,
  { text, state, problems }: TextFile,
  scans: string[],
): TextExplanation {
  const hasText = text !== undefined && cache.sectionIds(text).length > 0;
  const reasons = [
    ...problems,
    ...scans,
    ...(state === 'retry' ? ['the next scan tries again'] : []),
  ];
  if (reasons.length > 0) return { state: hasText ? 'partial' : 'none', reasons };
  if (hasText) return { state: 'whole', reasons };
  return none(text === undefined ? 'its content is not text' : 'it holds no text');
}

/** For a file that has a record. */
export async function explainText(
  index: OpenIndex,
  config: Config,
  record: FileRecord,
): Promise<TextExplanation | undefined> {
  const job = jobOf(record);
  const explain = async (db: IndexReader): Promise<TextExplanation> => {
    if (!config.text) return none('the config has text: false');
    const scope = await scopeOf(new Roots(index.folder), db, config);
    if (job.fingerprint.size === 0) return none('it is empty');
    const leftOut = scope.whyLeftOut(job);
    if (leftOut) return none(leftOut);
    if (scope.readerStampOf(job) === undefined) {
      const unless = isPicture(job.mime) ? ', unless text.ocr.images has its place' : '';
      return none(`no text is read from ${job.mime}${unless}`);
    }
    let cache: TextReader | undefined;
    try {
      cache = openCacheOf(index.folder, db);
      const entry = cache && currentEntry(cache, scope, job);
      const key = entry?.text === undefined ? undefined : cache?.keyOf(entry.text);
      const ocr = scope.ocrOf(job.path);
      // Under OCR, a file that does not wait for it has a problem that says why.
      const isTold = key === undefined || (ocr && entry?.state !== 'ocr' && entry?.problems.length);
      const scans = isTold ? [] : explainScans(key, ocr, textCursorOf(db)?.ocrError);
      if (cache && entry) return explainEntry(cache, entry, scans);
      return { state: 'pending', reasons: ['it waits for a scan, or for the daemon, to read it'] };
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      return none(messageOf(error));
    } finally {
      cache?.close();
    }
  };
  return index.read(explain).catch(unlessNoIndex);
}
