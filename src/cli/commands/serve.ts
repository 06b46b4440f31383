import { indexFolderOf } from '../../config/config.js';
import type { IndexOptions } from '../../config/config.js';
import { loadConfig } from '../../config/load.js';
import { askDaemon } from '../../daemon/client.js';
import type { Link } from '../../daemon/protocol.js';
import { expandPath } from '../../fs/resolve-path.js';
import { codeOf, MetamineError } from '../../model/errors.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { FROM } from '../query-options.js';
import { warn } from '../terminal.js';

interface ServerFlags {
  port?: number;
  host?: string;
  readOnly?: boolean;
  from?: string;
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new MetamineError('USAGE', `--port takes a whole number from 0 to 65535, not "${text}"`);
}

/** Node would take an empty address for all of them. */
function parseHost(text: string): string {
  if (text.trim() !== '') return text.replace(/^\[(.+)\]$/, '$1');
  throw new MetamineError('USAGE', '--host takes an address, such as 127.0.0.1');
}

/** The link of the server in the process that keeps the index current, if that has one. */
async function runningLink(index: string): Promise<Link | undefined> {
  const answer = await askDaemon<Link | null>(index, { command: 'link' }).catch(
    (error: unknown) => {
      // The daemon is an older one, is stopping, or is another user's.
      if (!['USAGE', 'NO_DAEMON', 'IO'].includes(codeOf(error) ?? '')) throw error;
    },
  );
  return answer?.result ?? undefined;
}

/** With the listeners gone, a second signal ends the process at once. */
function untilSignal(): Promise<void> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  return new Promise((resolve) => {
    const stop = (): void => (signals.forEach((signal) => process.off(signal, stop)), resolve());
    for (const signal of signals) process.on(signal, stop);
  });
}

async function serve(
  folders: string[],
  { from, ...flags }: ServerFlags,
  location: IndexOptions,
  announce: (link: Link) => Promise<void>,
): Promise<void> {
  const stopped = untilSignal();
  const config = await loadConfig(location);
  const log = (await import('../log.js')).createLog();
  const { startServer } = await import('../../http/server.js');
  const { Indexing } = await import('../../http/indexing.js');
  const settings = { ...config.serve, ...flags };
  const server = await startServer({ source: { ...location, from }, config, settings, log });
  const { link } = server;
  const indexing =
    from === undefined ? new Indexing({ location, config, folders, link, log }) : undefined;
  try {
    const started = Promise.all([server.prepare(), indexing?.start()]);
    if (await Promise.race([started, stopped])) await announce(link);
    await stopped;
  } finally {
    await server.close();
    await indexing?.close();
  }
}

const define: Define = (command) => {
  command
    .argument(
      '[folder...]',
      "what to keep indexed (default: the config's roots, else those of earlier scans)",
    )
    .option('--port <n>', 'the port; 0 takes a free one (default: 6382)', parsePort)
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1)', parseHost)
    .option('--read-only', 'refuse edits')
    .option(...FROM)
    .option('--open', 'open the page in a browser')
    .option('--json', 'print the URL and the token as JSON')
    .action(
      async (
        named: string[],
        { open, json, ...flags }: ServerFlags & { open?: boolean; json?: boolean },
      ) => {
        if (flags.from !== undefined && named.length > 0)
          throw new MetamineError('USAGE', '--from shows a database as it is, and takes no folder');
        // A store or a plugin that waits for a hung mount keeps one of these threads, and Node has four.
        process.env.UV_THREADPOOL_SIZE ??= '16';
        const location = locationOf(command);
        const index = indexFolderOf(location);
        const folders = named.map((folder) => expandPath(folder));
        async function announce(link: Link): Promise<void> {
          const { openLink, printLink } = await import('../link.js');
          await printLink(link, json);
          if (open) openLink(link, index);
        }
        const running = flags.port === undefined ? await runningLink(index) : undefined;
        if (!running) return serve(folders, flags, location, announce);
        // A program gets a server that lasts just as long as the process that it has started.
        if (json || Object.keys(flags).length > 0)
          return serve(folders, { ...flags, port: 0 }, location, announce);
        if (folders.length > 0)
          await (await import('../../http/indexing.js')).handOver(index, folders);
        warn('this index is being served already');
        await announce(running);
      },
    );
  addExamples(
    command,
    'metamine serve ~/Pictures --open',
    'metamine serve --port 0 --read-only --json',
    'metamine serve --from postgres://reader@db/files',
  );
};

export default define;
