import { forget } from '../../api/forget.js';
import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { counted, printLines, warn } from '../terminal.js';
import { reportStoreErrors, writerOptionsOf } from '../writing.js';

const define: Define = (command) => {
  command.argument('<folder>', 'a root, or any folder in one').action(async (given: string) => {
    const { folder, removed, stillIn, storeErrors } = await forget(given, writerOptionsOf(command));
    await printLines([`Forgot ${counted(removed, 'record')} in ${folder}. No file was touched.`]);
    if (stillIn)
      warn(
        `the next scan of ${stillIn} indexes it again, unless the config or a .metamineignore leaves it out`,
      );
    reportStoreErrors(storeErrors);
  });
  addExamples(command, 'metamine forget /media/old-drive');
};

export default define;
