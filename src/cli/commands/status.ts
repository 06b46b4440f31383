import { status } from '../../api/status.js';
import type { Status } from '../../workspace/status.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { counted, grouped, printJson, printLines, sized } from '../terminal.js';

function describeDaemon(daemon: Status['daemon']): string {
  if (!daemon) return 'not running';
  const state = daemon.paused ? 'paused' : daemon.busy ? 'working' : 'idle';
  const polled = daemon.polled > 0 ? `, ${counted(daemon.polled, 'folder')} polled` : '';
  return `${state} (process ${daemon.pid}), watcher ${daemon.watcher}${polled}, queue ${grouped(daemon.queue)}`;
}

function describe({
  index,
  format,
  host,
  bytes,
  records,
  failed,
  roots,
  stores,
  daemon,
}: Status): string[] {
  const rows = [
    ['index', `${index} (${sized(bytes)}, format ${format})`],
    ['host', host],
    ['records', grouped(records)],
    ['failed', failed > 0 ? `${grouped(failed)}; list them with: metamine find has:errors` : '0'],
    ...roots.map(({ path, online, records: count, scanned }) => {
      const facts = [
        online ? '' : 'offline',
        counted(count, 'record'),
        scanned ? `scanned ${scanned}` : 'not yet scanned whole',
      ];
      return ['root', `${path}: ${facts.filter(Boolean).join(', ')}`];
    }),
    ...stores.map(({ name, lag, error }) => {
      return [
        'store',
        `${name}: ${lag > 0 ? `${counted(lag, 'change')} behind` : 'current'}${error ? `; failing: ${error}` : ''}`,
      ];
    }),
    ['daemon', describeDaemon(daemon)],
  ];
  return rows.map(([name = '', value]) => `${name.padEnd(8)} ${value}`);
}

const define: Define = (command) => {
  command
    .option('--json', 'print the status as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const result = await status(locationOf(command));
      await (json ? printJson(result) : printLines(describe(result)));
    });
  addExamples(command, 'metamine status', 'metamine status --json | jq .roots');
};

export default define;
