/** What a command does when its reader goes away, as `head` does. */
import { codeOf } from '../model/errors.js';

let mustFinish = false;
let isClosed = false;

export const isOutputClosed = (): boolean => isClosed;

/** For a command that changes things: to end with its reader would leave the job half done, unnoticed. */
export function finishWithoutReader(): void {
  if (mustFinish) return;
  mustFinish = true;
  process.stderr.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
}

/** Any other command has nothing left to do, and ends at once. */
export function handleClosedOutput(): void {
  if (!mustFinish) process.exit(0);
  isClosed = true;
}
