/** Gives a file new content: as a draft that is mined and compared, synced, and then swapped in. */
import { constants, lstatSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { access, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setMtime } from '../fs/mtime.js';
import { folderOf, osPath } from '../fs/paths.js';
import { replaceFile } from '../fs/replace-file.js';
import type { MinedFields } from '../mine/single-miner.js';
import { checkChanges, decline } from '../model/changes.js';
import type { FieldChanges } from '../model/scribe.js';
import { changedMeanwhile } from './companions.js';
import type { Writing } from './companions.js';
import { canKeepOwner } from './ownership.js';

export interface Rewrite extends Writing {
  path: string;
  /** The file's status when its values were read. */
  seen: Stats;
  changes?: FieldChanges;
  /** Runs the miner that must read the changes back. Gives undefined if that is off. */
  mine?: (path: string) => Promise<MinedFields | undefined>;
  /** The modification time of the result, in nanoseconds. By default it is now. */
  mtime?: bigint;
}

async function verify(draft: string, job: Rewrite): Promise<void> {
  const [before, after] = [await job.mine?.(job.path), await job.mine?.(draft)];
  if (!before || !after) return;
  if (after.errors.length > before.errors.length)
    decline(`the result would be damaged: ${after.errors.at(-1)}`);
  checkChanges(before.fields ?? {}, after.fields ?? {}, job.changes ?? {});
}

function checkUnchanged({ path, seen }: Rewrite): void {
  const now = lstatSync(osPath(path));
  if (now.ino !== seen.ino || now.size !== seen.size || now.mtimeMs !== seen.mtimeMs)
    throw changedMeanwhile(path);
}

export async function rewrite(
  job: Rewrite,
  fill: (draft: string) => Promise<void> | void,
): Promise<void> {
  if (job.seen.nlink > 1) decline('it has other hard links, which a rewrite would split from it');
  for (const path of [job.path, folderOf(job.path)]) await access(osPath(path), constants.W_OK);
  if (!canKeepOwner(job.seen, folderOf(job.path)))
    decline('a rewrite could not keep its owner and group');
  async function make(draft: string): Promise<void> {
    try {
      await fill(draft);
      await verify(draft, job);
    } finally {
      // A change from outside is the true cause of whatever else went wrong.
      checkUnchanged(job);
    }
  }
  if (!job.dryRun) {
    await replaceFile(job.path, async ({ path, handle }) => {
      await make(path);
      await job.journal?.commitContent(job.path, path);
      if (job.mtime !== undefined) setMtime(handle.fd, job.mtime);
    });
    return job.journal?.made();
  }
  const folder = await mkdtemp(join(tmpdir(), 'metamine-'));
  try {
    await writeFile(join(folder, 'draft'), '');
    await make(join(folder, 'draft'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
