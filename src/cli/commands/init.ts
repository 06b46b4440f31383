import { init } from '../../config/init.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { commandOf } from '../invocation.js';
import { printLines } from '../terminal.js';

const define: Define = (command) => {
  command.argument('[folder...]', 'the roots to put into it').action(async (folders: string[]) => {
    const location = locationOf(command);
    const file = await init(folders, location);
    await printLines([
      `Wrote ${file}.`,
      `${folders.length > 0 ? 'Next,' : 'Add your roots to it, then'} run: ${commandOf(location)} scan`,
    ]);
  });
  addExamples(
    command,
    'metamine init ~/Pictures ~/Documents',
    'metamine init --config ./metamine.yaml',
  );
};

export default define;
