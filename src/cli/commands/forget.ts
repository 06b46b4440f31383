import { forget } from '../../api/forget.js';
import { quoted } from '../../text/shell-quote.js';
import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { commandOf } from '../invocation.js';
import { counted, printLines, warn } from '../terminal.js';
import { reportStoreErrors, writerOptionsOf } from '../writing.js';

const define: Define = (command) => {
  command
    .argument('<folder>', 'a root, or any folder in one')
    .option('--moved-to <folder>', 'where its files are now; the kept values go there')
    .action(async (given: string, { movedTo }: { movedTo?: string }) => {
      const options = writerOptionsOf(command);
      const { folder, removed, stillIn, keptValues, storeErrors } = await forget(given, {
        ...options,
        movedTo,
      });
      const values = `kept values of ${counted(keptValues ?? 0, 'file')}`;
      await printLines([
        `Forgot ${counted(removed, 'record')} in ${folder}. No file was touched.`,
        ...(movedTo === undefined ? [] : [`Scanned ${movedTo}, and moved the ${values} there.`]),
      ]);
      if (keptValues && movedTo === undefined)
        warn(
          `the ${values} stay with their old paths. If the files have moved, run: ${commandOf(options)} forget ${quoted(folder)} --moved-to FOLDER`,
        );
      if (stillIn)
        warn(
          `the next scan of ${stillIn} indexes it again, unless the config or a .metamineignore leaves it out`,
        );
      reportStoreErrors(storeErrors);
    });
  addExamples(
    command,
    'metamine forget /media/old-drive',
    'metamine forget ~/Pictures --moved-to /mnt/big/Pictures',
  );
};

export default define;
