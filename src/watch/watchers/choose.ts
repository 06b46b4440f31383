import type { WatcherName } from '../../config/config.js';
import { ifSilent } from '../../workers/disk/disks.js';
import type { Disks } from '../../workers/disk/disks.js';
import { FolderWatcher } from './folder-watcher.js';
import { PollWatcher } from './poll.js';
import type { HintSink, Watcher } from './watcher.js';

/** Above this many files, `auto` takes the leaner inotify watcher on Linux. */
export const MANY_FILES = 20_000;

/** Counts only on local disks, as chokidar is used on no others. */
async function holdsManyFiles(disks: Disks, folders: readonly string[]): Promise<boolean> {
  const { mounts } = disks;
  const mayHang = (path: string): boolean => mounts.answeringFor(path).mayHang;
  const skipped = mounts.points.filter(mayHang);
  let left = MANY_FILES;
  for (const folder of folders) {
    if (left < 0 || mayHang(folder)) continue;
    left -= await disks.call(folder, 'countFiles', folder, left, skipped).catch(ifSilent(0));
  }
  return left < 0;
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
  disks: Disks,
  { watcher, poll, folders, records }: WatcherChoice,
): Promise<Watcher> {
  if (watcher === 'poll') return new PollWatcher(sink, poll);
  const isAuto = watcher === 'auto';
  const isLarge =
    isAuto &&
    process.platform === 'linux' &&
    (records > MANY_FILES || (await holdsManyFiles(disks, folders)));
  const name = watcher === 'inotify' || isLarge ? 'inotify' : 'chokidar';
  return new FolderWatcher(sink, {
    name,
    poll,
    subscribe: (folder, changed) => disks.subscribe(folder, name, changed),
    isRemote: isAuto ? (folder) => disks.mounts.holding(folder).isRemote : undefined,
  });
}
