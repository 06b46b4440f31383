import { scan } from '../../api/scan.js';
import { indexFolderOf } from '../../config/config.js';
import { IndexReader } from '../../db/reader.js';
import { REMOTE_INDEX_REMEDY, remoteIndexWarning } from '../../indexer/remote-index.js';
import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { progressBar } from '../progress-bar.js';
import { summarise } from '../scan-summary.js';
import { printJson, printLines, warn } from '../terminal.js';
import { setV8Flags } from '../v8-flags.js';
import { reportStoreErrors, writerOptionsOf } from '../writing.js';

interface Flags {
  json?: boolean;
  rebuild?: boolean;
  text: boolean;
}

const define: Define = (command) => {
  command
    .argument(
      '[folder...]',
      "what to scan (default: the config's roots, else those of earlier scans)",
    )
    .option('--json', 'print the counts as JSON')
    .option('--rebuild', 'start from an empty index; the kept values stay')
    .option('--no-text', 'leave the text of documents for a later scan')
    .action(async (folders: string[], { json, rebuild, text }: Flags) => {
      const options = writerOptionsOf(command);
      const remote = remoteIndexWarning(indexFolderOf(options));
      if (remote) warn(`${remote}; ${REMOTE_INDEX_REMEDY}`);
      const bar = progressBar();
      const result = await scan(folders, {
        ...options,
        rebuild,
        text,
        onProgress: (progress) => {
          setV8Flags();
          bar?.draw(progress);
        },
      }).finally(bar?.clear);
      for (const path of result.offline)
        warn(
          `${path} is offline (missing, not mounted or not answering); its records are kept, and metamine status says what to do`,
        );
      for (const { path, reason } of result.unreadable) warn(`cannot read ${path}: ${reason}`);
      reportStoreErrors(result.storeErrors);
      if (result.text?.ocr?.error) warn(`scans wait for OCR: ${result.text.ocr.error}`);
      if (result.text?.error !== undefined) {
        warn(`the records are current, but their text is not: ${result.text.error}`);
        process.exitCode = 1;
      }
      const { seen, mined, unchanged, removed, failed, seconds } = result;
      if (json) return printJson({ seen, mined, unchanged, removed, failed, seconds });
      const db = await IndexReader.open(indexFolderOf(options));
      try {
        await printLines(summarise(result, db, options));
      } finally {
        await db.close();
      }
    });
  addExamples(command, 'metamine scan ~/Pictures /srv/docs', 'metamine scan --json');
};

export default define;
