import { MetamineError } from '../model/errors.js';
import { onUpgrade, upgradeLog } from '../model/upgrade-progress.js';
import { progressLine } from './progress-bar.js';
import { counted, printable, warn } from './terminal.js';

/** Shows on stderr any upgrade that a command sets off: as a bar on a terminal, else as lines. */
export function showUpgrades(command: string): void {
  // The daemon has its log.
  if (command === 'watch') return;
  const line = progressLine();
  const log = upgradeLog((text) => {
    line?.clear();
    warn(text);
  });
  onUpgrade((progress) => {
    if (command === 'completion')
      throw new MetamineError('FORMAT_VERSION', 'a press of Tab does not upgrade the index');
    if (!line) return log(progress);
    const { state, activity, done, total } = progress;
    log({ ...progress, total: 0 });
    if (state !== 'working' || total === 0) line.clear();
    else line.draw(done / total, `${counted(done, 'row')}, ${printable(activity)}`);
  });
}
