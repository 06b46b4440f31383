import { statSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { osPath } from '../fs/paths.js';

const SET_GROUP_ID = 0o2000;

/** Whether this process can give a new file in `folder` that owner and group. */
export function canKeepOwner({ uid, gid }: Stats, folder: string): boolean {
  const user = process.geteuid?.() ?? 0;
  if (user === 0) return true;
  if (uid !== user) return false;
  if (process.getgroups?.().includes(gid)) return true;
  const home = statSync(osPath(folder));
  return home.gid === gid && (home.mode & SET_GROUP_ID) !== 0;
}
