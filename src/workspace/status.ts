import type { Config } from '../config/config.js';
import { isOffline, Roots } from '../crawl/roots.js';
import { askDaemon } from '../daemon/client.js';
import type { DaemonStatus, StoreStatus } from '../daemon/protocol.js';
import { holderOf } from '../indexer/folder.js';
import { storeKeyOf, storeLabelOf } from '../indexer/store-identity.js';
import { codeOf, MetamineError } from '../model/errors.js';
import type { OpenIndex } from './open-index.js';

export interface RootStatus {
  path: string;
  /** False while the folder is missing or is an empty mount point. Its records are kept. */
  online: boolean;
  records: number;
  /** When all of it was last compared with the index. */
  scanned?: string;
}

export interface Status {
  index: string;
  format: number;
  host: string;
  /** The size of the index file. */
  bytes: number;
  records: number;
  /** The records that have errors. */
  failed: number;
  roots: RootStatus[];
  stores: StoreStatus[];
  /** Null if no daemon is running. */
  daemon: Omit<DaemonStatus, 'stores'> | null;
}

/** How long a daemon gets to answer. One that was stopped with SIGSTOP never does. */
const PATIENCE_MS = 10_000;

export async function status(openIndex: OpenIndex, config: Config): Promise<Status> {
  const index = openIndex.folder;
  const answer = await askDaemon<DaemonStatus>(
    index,
    { command: 'status' },
    { signal: AbortSignal.timeout(PATIENCE_MS) },
  ).catch((error: unknown) => {
    if (error instanceof DOMException)
      throw new MetamineError('INDEX_BUSY', `the daemon does not answer: ${holderOf(index)}`);
    if (codeOf(error) !== 'NO_DAEMON') throw error;
  });
  return openIndex.read((db) => {
    const { scanned } = db;
    const roots = new Roots(index).all.map((root) => {
      const time = scanned[root.path];
      const records = db.tree.countFiles(root.path);
      return {
        path: root.path,
        online: !isOffline(root),
        records,
        scanned: time ? new Date(time).toISOString() : undefined,
      };
    });
    const configured = config.stores.map((spec) => ({
      name: storeLabelOf(spec),
      lag: db.lag(storeKeyOf(spec, config.host)),
    }));
    const { stores = configured, ...daemon } = answer?.result ?? {};
    return {
      index,
      format: db.format,
      host: db.host,
      bytes: db.bytes,
      records: db.size,
      failed: db.countWithErrors(),
      roots,
      stores,
      daemon: answer ? (daemon as Omit<DaemonStatus, 'stores'>) : null,
    };
  });
}
