import type { Config } from '../../config/config.js';
import { Roots } from '../../crawl/roots.js';
import type { IndexReader } from '../../db/reader.js';
import { textCacheOf } from '../../fulltext/cache/names.js';
import { openCacheOf, textStatusOf } from '../../fulltext/status.js';
import { verifyCache } from '../../fulltext/verify.js';
import { codeOf, messageOf } from '../../model/errors.js';
import { quoted } from '../../text/shell-quote.js';
import type { Disks } from '../../workers/disk/disks.js';
import { scopeOf } from '../../workspace/file-text.js';
import { counted, sized } from '../terminal.js';
import { verdictsOf } from './finding.js';
import type { Finding } from './finding.js';

export async function checkText(
  index: string,
  disks: Disks,
  { db, config, metamine }: { db?: IndexReader; config?: Config; metamine: string },
): Promise<Finding[]> {
  const { ok, warning, fault } = verdictsOf('text');
  if (!db || !config) return [];
  if (!config.text) return [ok('it is switched off')];
  let cache;
  try {
    cache = openCacheOf(index, db);
    if (cache) verifyCache(cache);
  } catch (error) {
    if (codeOf(error) !== 'INDEX_DAMAGED') throw error;
    const remedy = `delete ${quoted(textCacheOf(index))}, and run: ${metamine} scan`;
    return [fault(messageOf(error).replace(/; [^;]*$/, ''), remedy)];
  } finally {
    cache?.close();
  }
  const { files, pending, failed, bytes } = textStatusOf(
    index,
    db,
    await scopeOf(new Roots(index, disks), db, config),
  );
  const findings = [ok(`sound, with the text of ${counted(files, 'file')} in ${sized(bytes)}`)];
  if (pending > 0) {
    const remedy = `a daemon does that by itself; without one, run: ${metamine} scan`;
    findings.push(warning(`the text of ${counted(pending, 'file')} has yet to be read`, remedy));
  }
  if (failed > 0) {
    const message = `the text of ${counted(failed, 'file')} is missing or incomplete`;
    findings.push(warning(message, `see why with: ${metamine} status --text`));
  }
  return findings;
}
