import { resume } from '../../api/control.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';

const define: Define = (command) => {
  command.action(() => resume(locationOf(command)));
  addExamples(command, 'metamine resume');
};

export default define;
