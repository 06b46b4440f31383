import { sync } from '../../api/control.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';

const define: Define = (command) => {
  command.action(() => sync(locationOf(command)));
  addExamples(
    command,
    'cp -r /media/card/DCIM ~/Pictures && metamine sync && metamine find mtime\\>-1d',
  );
};

export default define;
