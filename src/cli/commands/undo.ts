import { undo } from '../../api/history.js';
import { MetamineError } from '../../model/errors.js';
import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { reportEdit, reportMove } from '../editing.js';
import { warn } from '../terminal.js';
import { writerOptionsOf } from '../writing.js';

const define: Define = (command) => {
  command
    .argument('[number]', 'an edit as history numbers it (default: the last that is not undone)')
    .option('-n, --dry-run', 'print the same, and change nothing')
    .option('--json', 'print one result a line')
    .action(
      async (given: string | undefined, { dryRun, json }: { dryRun?: boolean; json?: boolean }) => {
        if (given !== undefined && !/^\d+$/.test(given))
          throw new MetamineError(
            'USAGE',
            `${given} is not the number of an edit; see: metamine history`,
          );
        const result = await undo(given === undefined ? undefined : Number(given), {
          ...writerOptionsOf(command),
          dryRun,
          onResult: (one) => ('moved' in one ? reportMove(one, json) : reportEdit(one, json)),
        });
        const edit = `edit ${result.undone} (${result.command})`;
        const isWhole = [...result.edits, ...result.moves].every(
          ({ errors }) => errors.length === 0,
        );
        if (!isWhole) warn(`${edit} ${dryRun ? 'would not be' : 'is not'} undone in full`);
        else if (!json) warn(`${edit} ${dryRun ? 'would be' : 'is'} undone`);
      },
    );
  addExamples(command, 'metamine undo', 'metamine undo 12 --dry-run');
};

export default define;
