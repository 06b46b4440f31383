import { move } from '../../api/move.js';
import type { MoveResult } from '../../edit/mover.js';
import { MetamineError } from '../../model/errors.js';
import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { reportMove } from '../editing.js';
import { writerOptionsOf } from '../writing.js';

const define: Define = (command) => {
  command
    .usage('[options] SOURCE... DEST')
    .argument('<paths...>', 'files or folders, then their new name or the folder to move them into')
    .option('-n, --dry-run', 'print the same, and move nothing')
    .option('--json', 'print one result a line')
    .action(async (paths: string[], { dryRun, json }: { dryRun?: boolean; json?: boolean }) => {
      const destination = paths.pop() ?? '';
      if (paths.length === 0) throw new MetamineError('USAGE', 'name a source and a destination');
      const onResult = (result: MoveResult): Promise<void> => reportMove(result, json);
      await move(paths, destination, { ...writerOptionsOf(command), dryRun, onResult });
    });
  addExamples(
    command,
    'metamine mv IMG_0042.jpg dunes.jpg',
    'metamine mv *.nef /mnt/archive/2019/',
  );
};

export default define;
