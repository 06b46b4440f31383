import { indexFolderOf } from '../../config/config.js';
import { compact } from '../../workspace/compact.js';
import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { printJson, printLines, sized } from '../terminal.js';
import { writerOptionsOf } from '../writing.js';

const define: Define = (command) => {
  command
    .option('--json', 'print the bytes before and after as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const options = writerOptionsOf(command);
      const { before, after, text } = await compact(indexFolderOf(options), options);
      if (json) return printJson({ before, after, text });
      await printLines([
        `The index had ${sized(before)}, and now has ${sized(after)}.`,
        ...(text ? [`Its text had ${sized(text.before)}, and now has ${sized(text.after)}.`] : []),
      ]);
    });
  addExamples(command, 'metamine compact');
};

export default define;
