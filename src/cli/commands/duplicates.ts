import { duplicates } from '../../api/duplicates.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { withQuery } from '../query-options.js';
import { counted, print, printJson, printPath, sized, warn } from '../terminal.js';

function onError({ message }: Error): void {
  warn(message);
  process.exitCode = 1;
}

const define: Define = (command) => {
  const bare = command.createOption(
    '-0, --null',
    'end each path with NUL, and each group with another',
  );
  withQuery(command)
    .option('--json', 'print { size, sha256, paths }, one group a line')
    .addOption(bare.conflicts('json'))
    .action(async (query: string[], flags: { json?: boolean; null?: boolean }) => {
      const { isTTY } = process.stdout;
      let gap = '';
      for await (const group of duplicates(query, {
        ...locationOf(command),
        onError,
        onNote: warn,
      })) {
        const { size, paths } = group;
        if (flags.json)
          await printJson({ ...group, paths: paths.map((path) => path.toWellFormed()) });
        else if (flags.null && !isTTY) await print(`${paths.join('\0')}\0\0`);
        else {
          await print(isTTY ? `${gap}${counted(paths.length, 'file')} of ${sized(size)}\n` : gap);
          for (const path of paths) await printPath(path);
          gap = '\n';
        }
      }
    });
  addExamples(command, 'metamine duplicates', "metamine duplicates type:image 'size>1MB' --json");
};

export default define;
