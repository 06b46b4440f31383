import { statSync } from 'node:fs';
import { codeOf } from '../../model/errors.js';
import type { Layout } from '../lmdb/environment.js';
import type { Migration } from './step.js';

/** The upgrades that this process is running, by device and inode. Its other callers join them. */
const running = new Map<string, Promise<void>>();

/** Calls `open`. If that refuses the file's format, upgrades the file and calls it again. */
export async function openUpgraded<Opened>(
  file: string,
  layout: Layout<string>,
  migrations: readonly Migration[],
  open: () => Promise<Opened>,
): Promise<Opened> {
  try {
    return await open();
  } catch (error) {
    if (codeOf(error) !== 'FORMAT_VERSION') throw error;
  }
  const { dev, ino } = statSync(file);
  const key = `${dev}/${ino}`;
  const upgrade =
    running.get(key) ??
    import('./upgrade.js')
      .then(({ upgradeFile }) => upgradeFile(file, layout, migrations))
      .finally(() => running.delete(key));
  running.set(key, upgrade);
  await upgrade;
  return open();
}
