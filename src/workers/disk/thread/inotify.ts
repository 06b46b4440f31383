import { watch } from 'node:fs';
import { osPath, pathFromBytes } from '../../../fs/paths.js';
import type { Unsubscribe } from '../messages.js';

/** One `fs.watch` a folder. Its recursive mode watches every file, and loses events after a rename. */
export function subscribeInotify(folder: string, changed: (name?: string) => void): Unsubscribe {
  const watcher = watch(osPath(folder), { encoding: 'buffer' }, (_, name) =>
    changed(name ? pathFromBytes(name) : undefined),
  );
  watcher.on('error', () => changed());
  return () => watcher.close();
}
