import { pause } from '../../api/control.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';

const define: Define = (command) => {
  command.action(() => pause(locationOf(command)));
  addExamples(command, 'metamine pause');
};

export default define;
