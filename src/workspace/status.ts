import type { Config } from '../config/config.js';
import type { OutOfReach } from '../crawl/absence.js';
import { Roots } from '../crawl/roots.js';
import { askDaemon } from '../daemon/client.js';
import type { DaemonStatus, StatusAnswer, StoreStatus } from '../daemon/protocol.js';
import type { TextStatus } from '../fulltext/states.js';
import { textStatusOf } from '../fulltext/status.js';
import { holderOf } from '../indexer/folder.js';
import { storeKeyOf, storeLabelOf } from '../indexer/store-identity.js';
import { codeOf, MetamineError } from '../model/errors.js';
import { Disks, SHORT_PATIENCE_MS } from '../workers/disk/disks.js';
import { scopeOf } from './file-text.js';
import type { OpenIndex } from './open-index.js';
import { strandedPaths } from './stranded-values.js';

export interface RootStatus {
  path: string;
  /** False while the folder is missing, is not mounted or does not answer. Its records are kept. */
  online: boolean;
  /** The root itself, or the mount points in it, that cannot be reached, and why. */
  outOfReach?: OutOfReach[];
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
  /** The kept values whose file is gone, if there are any: of how many files, and the path of one. */
  strandedValues?: { files: number; example: string };
  stores: StoreStatus[];
  /** Null if text is switched off. */
  text: TextStatus | null;
  /** Null if no daemon is running. */
  daemon: Omit<DaemonStatus, 'stores'> | null;
}

/** How long a daemon gets to answer. One that was stopped with SIGSTOP never does. */
const PATIENCE_MS = 10_000;

export async function status(openIndex: OpenIndex, config: Config): Promise<Status> {
  const index = openIndex.folder;
  const answer = await askDaemon<StatusAnswer>(
    index,
    { command: 'status' },
    { signal: AbortSignal.timeout(PATIENCE_MS) },
  ).catch((error: unknown) => {
    if (error instanceof DOMException)
      throw new MetamineError('INDEX_BUSY', `the daemon does not answer: ${holderOf(index)}`);
    if (codeOf(error) !== 'NO_DAEMON') throw error;
  });
  const { outOfReach: daemonsView, text: daemonsText, ...told } = answer?.result ?? {};
  const disks = new Disks({ patienceMs: SHORT_PATIENCE_MS });
  const known = new Roots(index, disks);
  const [outOfReach, stranded, scope] = await Promise.all([
    daemonsView ?? known.outOfReach(),
    openIndex.read((db) => strandedPaths(index, db, disks)),
    openIndex.read((db) => scopeOf(known, db, config)),
  ]).finally(() => disks.close());
  return openIndex.read((db) => {
    const { scanned } = db;
    const roots = known.all.map((root) => {
      const time = scanned[root.path];
      const records = db.tree.countFiles(root.path);
      const places = outOfReach[root.path] ?? [];
      const own = places.find(({ path }) => path === root.path);
      return {
        path: root.path,
        // A user who may not enter a folder cannot tell that it is away.
        online: !own || (own.cause === 'denied' && !daemonsView),
        ...(places.length > 0 && { outOfReach: places }),
        records,
        scanned: time ? new Date(time).toISOString() : undefined,
      };
    });
    const configured = config.stores.map((spec) => ({
      name: storeLabelOf(spec),
      lag: db.lag(storeKeyOf(spec, config.host)),
    }));
    const { stores = configured, ...daemon } = told as Partial<DaemonStatus>;
    const [example] = stranded;
    const { isOn = config.text !== false, error } = daemonsText ?? {};
    return {
      index,
      format: db.format,
      host: db.host,
      bytes: db.bytes,
      records: db.size,
      failed: db.countWithErrors(),
      roots,
      ...(example !== undefined && { strandedValues: { files: stranded.length, example } }),
      stores,
      text: isOn ? { ...textStatusOf(index, db, scope), ...(error && { error }) } : null,
      daemon: answer ? (daemon as Omit<DaemonStatus, 'stores'>) : null,
    };
  });
}
