import type { Workspace } from '../../api/workspace.js';
import type { Config } from '../../config/config.js';
import { Roots } from '../../crawl/roots.js';
import { askDaemon } from '../../daemon/client.js';
import type { StatusAnswer } from '../../daemon/protocol.js';
import type { IndexReader } from '../../db/reader.js';
import { textCursorOf } from '../../fulltext/cache/cursor.js';
import type { TextReader } from '../../fulltext/cache/reader.js';
import { openCacheOf } from '../../fulltext/status.js';
import { MetamineError } from '../../model/errors.js';
import { Disks, SHORT_PATIENCE_MS } from '../../workers/disk/disks.js';
import type { OpenIndex } from '../../workspace/open-index.js';
import { ifNoIndex } from '../faults.js';
import type { ServerStatus } from '../messages.js';

/** The part of the server's status that changes. */
export type IndexStatus = Pick<ServerStatus, 'roots' | 'records' | 'failed' | 'scanning' | 'text'>;

/** A daemon that was stopped with SIGSTOP never answers. */
const DAEMON_PATIENCE_MS = 10_000;

/** The page is of use without the daemon, whatever keeps that from answering. */
async function daemonOf(index: string): Promise<StatusAnswer | undefined> {
  const asking = { signal: AbortSignal.timeout(DAEMON_PATIENCE_MS) };
  const answer = askDaemon<StatusAnswer>(index, { command: 'status' }, asking);
  return (await answer.catch(() => undefined))?.result;
}

async function rootsOf(
  index: string,
  daemon: StatusAnswer | undefined,
): Promise<IndexStatus['roots']> {
  const disks = new Disks({ patienceMs: SHORT_PATIENCE_MS });
  try {
    const roots = new Roots(index, disks);
    const outOfReach = daemon?.outOfReach ?? (await roots.outOfReach());
    return roots.all.map(({ path }) => ({
      path,
      online: !outOfReach[path]?.some((place) => place.path === path),
    }));
  } finally {
    await disks.close();
  }
}

/** Each change that a daemon has yet to look at counts as a file. To tell exactly would read their records. */
function pendingText(index: string, db: IndexReader, isFollowed: boolean): number {
  let cache: TextReader | undefined;
  try {
    cache = openCacheOf(index, db);
    // An index of files without text, such as photos, has no cache.
    const seen = cache?.cursor ?? textCursorOf(db)?.sequence ?? 0;
    const unseen = isFollowed ? Math.max(0, db.head - seen) : 0;
    return Math.min((cache?.countWaiting('pending') ?? 0) + unseen, db.size);
  } catch (error) {
    // A search says what is wrong with the cache.
    if (!(error instanceof MetamineError)) throw error;
    return 0;
  } finally {
    cache?.close();
  }
}

/** It is asked for every second, so unlike `metamine status` it counts nothing that takes a pass over the files. */
export async function localStatus(index: OpenIndex, config: Config): Promise<IndexStatus> {
  const daemon = await daemonOf(index.folder);
  const roots = await rootsOf(index.folder, daemon);
  const scanning = daemon !== undefined && !daemon.paused && (daemon.busy || daemon.queue > 0);
  const hasText = daemon?.text?.isOn ?? config.text !== false;
  const counts = await index
    .read((db) => ({
      records: db.size,
      failed: db.countWithErrors(),
      pending: hasText ? pendingText(index.folder, db, daemon !== undefined) : 0,
    }))
    .catch(ifNoIndex);
  const { records = 0, failed = 0, pending = 0 } = counts ?? {};
  return { roots, records, failed, scanning, text: hasText ? { pending } : undefined };
}

export async function remoteStatus(workspace: Workspace, from: string): Promise<IndexStatus> {
  const records = await workspace.count('', { from });
  const failed = await workspace.count('has:errors', { from });
  return { roots: [], records, failed, scanning: false };
}

export async function remoteRevision(from: string | undefined): Promise<string> {
  const { Server } = await import('../../../stores/postgres/server.js');
  const { requireCurrent } = await import('../../../stores/postgres/version.js');
  const server = await Server.open(from, (opened) =>
    opened.transact((sql) => requireCurrent(sql, opened.place)),
  );
  const text = `select md5(coalesce(string_agg(revision::text, '' order by host), '')) as revision
    from metamine.hosts`;
  const [row] = await server
    .transact((sql) => sql<{ revision: string }>(text))
    .finally(() => server.close());
  return row?.revision ?? '';
}
