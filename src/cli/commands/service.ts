import { indexFolderOf } from '../../config/config.js';
import { loadConfig } from '../../config/load.js';
import { Roots } from '../../crawl/roots.js';
import { installUnits } from '../../daemon/units.js';
import { expandPath } from '../../fs/resolve-path.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { printLines, warn } from '../terminal.js';

const define: Define = (command) => {
  command
    .command('install')
    .description('write the user units to ~/.config/systemd/user; nothing is started')
    .argument(
      '[folder...]',
      "what to watch (default: the config's roots, else those of earlier scans)",
    )
    .action(async (folders: string[]) => {
      const location = locationOf(command);
      const { roots } = await loadConfig(location);
      const files = await installUnits(
        folders.map((folder) => expandPath(folder)),
        location,
      );
      await printLines([
        ...files.map((file) => `Wrote ${file}`),
        'Start the daemon:  systemctl --user daemon-reload && systemctl --user enable --now metamine',
        'Or scan hourly:    systemctl --user daemon-reload && systemctl --user enable --now metamine-scan.timer',
      ]);
      if (folders.length + roots.length + new Roots(indexFolderOf(location)).all.length === 0) {
        warn('there is nothing to watch yet; first run: metamine scan FOLDER');
      }
    });
  addExamples(
    command,
    'metamine service install',
    'metamine service install ~/Pictures ~/Documents',
  );
};

export default define;
