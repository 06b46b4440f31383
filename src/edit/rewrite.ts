/** Gives a file new content: as a draft that is mined and compared, synced, and then swapped in. */
import { constants, lstatSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { access, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { folderOf, osPath } from '../fs/paths.js';
import { replaceFile } from '../fs/replace-file.js';
import { toCleanResult } from '../mine/clean-result.js';
import type { CleanResult } from '../mine/clean-result.js';
import { SourceFile } from '../mine/source-file.js';
import { checkChanges, decline } from '../model/changes.js';
import { messageOf } from '../model/errors.js';
import type { Miner, MinerContext } from '../model/miner.js';
import type { FieldChanges } from '../model/scribe.js';
import { changedMeanwhile } from './companions.js';
import { canKeepOwner } from './ownership.js';

export interface Rewrite {
  path: string;
  mime: string;
  /** The file's status when its values were read. */
  seen: Stats;
  changes: FieldChanges;
  /** The miner that must read the changes back. */
  miner: Miner | undefined;
  context: MinerContext;
  dryRun?: boolean;
}

async function mine(path: string, miner: Miner, { mime, context }: Rewrite): Promise<CleanResult> {
  const file = new SourceFile(path, lstatSync(osPath(path)).size, context.limits, mime);
  try {
    return toCleanResult(await miner.mine(file), context);
  } catch (error) {
    return { errors: [messageOf(error)] };
  } finally {
    file.close();
  }
}

async function verify(draft: string, job: Rewrite): Promise<void> {
  if (!job.miner) return;
  const [before, after] = [await mine(job.path, job.miner, job), await mine(draft, job.miner, job)];
  if (after.errors.length > before.errors.length)
    decline(`the result would be damaged: ${after.errors.at(-1)}`);
  checkChanges(before.fields ?? {}, after.fields ?? {}, job.changes);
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
  if (!job.dryRun) return void (await replaceFile(job.path, ({ path }) => make(path)));
  const folder = await mkdtemp(join(tmpdir(), 'metamine-'));
  try {
    await writeFile(join(folder, 'draft'), '');
    await make(join(folder, 'draft'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
