import { opendirSync, statfsSync } from 'node:fs';
import type { WatcherName } from '../../config/config.js';
import { childOf, osPath } from '../../fs/paths.js';
import { isSystemError } from '../../model/errors.js';
import { FolderWatcher } from './folder-watcher.js';
import { subscribeInotify } from './inotify.js';
import { PollWatcher } from './poll.js';
import type { HintSink, Watcher } from './watcher.js';

/** Above this many files, `auto` takes the leaner inotify watcher on Linux. */
export const MANY_FILES = 20_000;

/** The statfs types of NFS, SMB, CIFS, SMB2, 9P, Ceph, AFS, Coda, Lustre and GFS2. */
const REMOTE_TYPES = new Set([
  0x6969, 0x517b, 0xff534d42, 0xfe534d42, 0x01021997, 0x00c36400, 0x5346414f, 0x73757245,
  0x0bd00bd0, 0x01161970,
]);

const isRemote = (folder: string): boolean =>
  process.platform === 'linux' && REMOTE_TYPES.has(statfsSync(osPath(folder)).type >>> 0);

/** Counts roughly, and no further than it must. */
function holdsManyFiles(folders: readonly string[]): boolean {
  const waiting = [...folders];
  let count = 0;
  for (let folder; count <= MANY_FILES && (folder = waiting.pop()) !== undefined;) {
    try {
      const listing = opendirSync(osPath(folder), { bufferSize: 512 });
      for (let entry; count <= MANY_FILES && (entry = listing.readSync());) {
        if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
        if (entry.isDirectory()) waiting.push(childOf(folder, entry.name));
        else count++;
      }
      listing.closeSync();
    } catch (error) {
      // The scan reports what cannot be read.
      if (!isSystemError(error)) throw error;
    }
  }
  return count > MANY_FILES;
}

export interface WatcherChoice {
  watcher: WatcherName;
  poll: number;
  folders: readonly string[];
  /** How many records the index has. */
  records: number;
}

export async function createWatcher(
  sink: HintSink,
  { watcher, poll, folders, records }: WatcherChoice,
): Promise<Watcher> {
  if (watcher === 'poll') return new PollWatcher(sink, poll);
  const isAuto = watcher === 'auto';
  const options = { poll, isRemote: isAuto ? isRemote : undefined };
  const isLarge =
    isAuto && process.platform === 'linux' && (records > MANY_FILES || holdsManyFiles(folders));
  if (watcher === 'inotify' || isLarge)
    return new FolderWatcher(sink, { ...options, name: 'inotify', subscribe: subscribeInotify });
  const { subscribeChokidar } = await import('./chokidar.js');
  return new FolderWatcher(sink, { ...options, name: 'chokidar', subscribe: subscribeChokidar });
}
