import { fstatSync } from 'node:fs';
import { WATCHERS } from '../../config/config.js';
import type { WatcherName } from '../../config/config.js';
import type { IndexChange } from '../../crawl/commit.js';
import type { WatchOptions } from '../../daemon/daemon.js';
import { runService } from '../../daemon/service.js';
import { MetamineError } from '../../model/errors.js';
import { recordToJson } from '../../model/record.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { printableJson } from '../terminal.js';

function printChange(change: IndexChange): void {
  const { record, ...rest } = { record: undefined, ...change };
  const head = JSON.stringify(rest, (_, value: unknown) =>
    typeof value === 'string' ? value.toWellFormed() : value,
  );
  process.stdout.write(
    `${printableJson(record ? `${head.slice(0, -1)},"record":${recordToJson(record)}}` : head)}\n`,
  );
}

/** Whether stdout goes where the log does, to be kept. */
function isOutputLog(): boolean {
  const [output, log] = [fstatSync(1), fstatSync(2)];
  return !process.stdout.isTTY && output.dev === log.dev && output.ino === log.ino;
}

const define: Define = (command) => {
  command
    .argument(
      '[folder...]',
      "what to watch (default: the config's roots, else those of earlier scans)",
    )
    .option('--watcher <name>', `${WATCHERS.join(', ')} (default: auto)`)
    .option('--json', 'print each change to the index as a line of JSON')
    .action(
      async (folders: string[], { watcher, json }: { watcher?: WatcherName; json?: boolean }) => {
        if (watcher !== undefined && !WATCHERS.includes(watcher)) {
          throw new MetamineError(
            'USAGE',
            `unknown watcher ${watcher}; use ${WATCHERS.join(', ')}`,
          );
        }
        // A store or a plugin that waits for a hung mount keeps one of these threads, and Node has four.
        process.env.UV_THREADPOOL_SIZE ??= '16';
        const logger = (await import('../log.js')).createLog();
        const onWait = (holder: string): void => logger.info({ holder }, 'waiting for the index');
        const options: WatchOptions = { ...locationOf(command), watcher, logger, onWait };
        await runService(async (signal) => {
          const daemon = await (
            await import('../../daemon/daemon.js')
          ).Daemon.start(folders, { ...options, signal });
          if (json) daemon.on('change', printChange);
          const { ServingDaemon } = await import('../../http/serving-daemon.js');
          const onLink = json || isOutputLog() ? undefined : (await import('../link.js')).printLink;
          return ServingDaemon.around(daemon, {
            location: locationOf(command),
            log: logger,
            onLink,
          });
        }, logger);
      },
    );
  addExamples(
    command,
    'metamine watch ~/Pictures',
    'metamine watch --watcher poll /mnt/nas',
    'metamine watch --json | jq .path',
  );
};

export default define;
