import type { Config, OcrSettings } from '../../config/config.js';
import { Roots } from '../../crawl/roots.js';
import type { IndexReader } from '../../db/reader.js';
import { statusOf } from '../../fs/listing.js';
import { NO_CACHE, sealOf } from '../../fulltext/cache/cursor.js';
import { textCacheOf } from '../../fulltext/cache/names.js';
import { OcrUnavailable, Tesseract } from '../../fulltext/ocr/tesseract.js';
import type { TextScope } from '../../fulltext/scope.js';
import { countsOf, openCacheOf, textBytesOf } from '../../fulltext/status.js';
import { verifyCache } from '../../fulltext/verify.js';
import { codeOf, messageOf } from '../../model/errors.js';
import { quoted } from '../../text/shell-quote.js';
import type { Disks } from '../../workers/disk/disks.js';
import { scopeOf } from '../../workspace/file-text.js';
import { counted, sized } from '../terminal.js';
import { verdictsOf } from './finding.js';
import type { Finding } from './finding.js';

/** An ordinary reader writes to SQLite's shared memory, which is needed only beside a writer. */
function examineCache(
  index: string,
  db: IndexReader,
  scope: TextScope,
): ReturnType<typeof countsOf> {
  const examine = (isAtRest: boolean): ReturnType<typeof countsOf> => {
    const cache = openCacheOf(index, db, isAtRest);
    try {
      if (cache) verifyCache(cache);
      return countsOf({ db, cache, scope });
    } finally {
      cache?.close();
    }
  };
  const seal = sealOf(index);
  if (seal === NO_CACHE || statusOf(`${textCacheOf(index)}-wal`)?.size) return examine(false);
  try {
    return examine(true);
  } catch (error) {
    if (sealOf(index) === seal) throw error;
    return examine(false);
  }
}

async function checkOcr(
  settings: OcrSettings,
  waiting: number,
  metamine: string,
): Promise<Finding> {
  const { ok, warning } = verdictsOf('text');
  try {
    await (await Tesseract.find(settings)).check();
  } catch (error) {
    if (!(error instanceof OcrUnavailable)) throw error;
    return warning(`no scan can be read: ${error.message}`, `after that, run: ${metamine} scan`);
  }
  if (waiting === 0) return ok(`tesseract reads scans in ${settings.languages.join(', ')}`);
  const remedy = `a daemon does that by itself; without one, run: ${metamine} scan`;
  return warning(`the scans in ${counted(waiting, 'file')} wait for OCR`, remedy);
}

export async function checkText(
  index: string,
  disks: Disks,
  { db, config, metamine }: { db?: IndexReader; config?: Config; metamine: string },
): Promise<Finding[]> {
  const { ok, warning, fault } = verdictsOf('text');
  if (!db || !config) return [];
  if (!config.text) return [ok('it is switched off')];
  const scope = await scopeOf(new Roots(index, disks), db, config);
  let counts;
  try {
    counts = examineCache(index, db, scope);
  } catch (error) {
    if (codeOf(error) !== 'INDEX_DAMAGED') throw error;
    const remedy = `delete ${quoted(textCacheOf(index))}, and run: ${metamine} scan`;
    return [fault(messageOf(error).replace(/; [^;]*$/, ''), remedy)];
  }
  const { files, pending, failed } = counts;
  const bytes = textBytesOf(index);
  const findings = [ok(`sound, with the text of ${counted(files, 'file')} in ${sized(bytes)}`)];
  if (pending > 0) {
    const remedy = `a daemon does that by itself; without one, run: ${metamine} scan`;
    findings.push(warning(`the text of ${counted(pending, 'file')} has yet to be read`, remedy));
  }
  if (failed > 0) {
    const message = `the text of ${counted(failed, 'file')} is missing or incomplete`;
    findings.push(warning(message, `see why with: ${metamine} status --text`));
  }
  if (config.text.ocr)
    findings.push(await checkOcr(config.text.ocr, counts.ocr?.pending ?? 0, metamine));
  return findings;
}
