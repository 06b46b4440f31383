import type { Workspace } from '../../api/workspace.js';
import { codeOf } from '../../model/errors.js';
import type { ServerStatus } from '../messages.js';

/** The part of the server's status that changes. */
export type IndexStatus = Pick<ServerStatus, 'roots' | 'records' | 'failed' | 'scanning' | 'text'>;

export async function localStatus(workspace: Workspace): Promise<IndexStatus> {
  try {
    const { roots, records, failed, daemon } = await workspace.status();
    return {
      roots: roots.map(({ path, online }) => ({ path, online })),
      records,
      failed,
      scanning: daemon !== null && !daemon.paused && (daemon.busy || daemon.queue > 0),
    };
  } catch (error) {
    if (codeOf(error) !== 'NO_INDEX') throw error;
    return { roots: [], records: 0, failed: 0, scanning: false };
  }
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
