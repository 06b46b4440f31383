import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { watch } from 'chokidar';
import type { Unsubscribe } from '../messages.js';
import { subscribeInotify } from './inotify.js';

/**
 * One chokidar watcher a folder, read through its `raw` event. Its other events miss a change that
 * keeps size and mtime, and the file list behind them repeats what the index already knows.
 */
export async function subscribeChokidar(
  folder: string,
  changed: (name?: string) => void,
): Promise<Unsubscribe> {
  // chokidar takes only strings, which cannot spell a path that is not UTF-8.
  if (!folder.isWellFormed()) return subscribeInotify(folder, changed);
  // It also follows each link in the folder, which may lead to a mount that hangs.
  if (readdirSync(folder, { withFileTypes: true }).some((entry) => entry.isSymbolicLink()))
    return subscribeInotify(folder, changed);
  const watcher = watch(folder, {
    backend: 'native',
    depth: 0,
    ignored: (path) => path.length > folder.length,
    ignoreInitial: true,
    followSymlinks: false,
    atomic: false,
  });
  watcher.on('raw', (_, name, details) => {
    if ((details as { watchedPath?: string }).watchedPath !== folder) return;
    changed(name && !name.includes('\ufffd') ? name : undefined);
  });
  try {
    await once(watcher, 'ready');
  } catch (error) {
    await watcher.close();
    throw error;
  }
  watcher.on('error', () => changed());
  return () => watcher.close();
}
