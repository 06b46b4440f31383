/** Moving and copying that never overwrites, on one file system or between two. */
import { createHash } from 'node:crypto';
import { constants, createReadStream } from 'node:fs';
import type { Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { listNames, statusOf } from '../fs/listing.js';
import { childOf, folderOf, osPath } from '../fs/paths.js';
import { tryRename } from '../fs/rename.js';
import { copyAttributes, draftPathOf, syncFolder } from '../fs/replace-file.js';
import { codeOf, MetamineError } from '../model/errors.js';
import { changedMeanwhile } from './companions.js';
import { canKeepOwner } from './ownership.js';

export const alreadyThere = (path: string): MetamineError =>
  new MetamineError('EXISTS', `${path} exists, and is never overwritten`);

async function renameToFree(from: string, to: string): Promise<void> {
  try {
    if (tryRename(from, to, 'never replace')) return;
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? alreadyThere(to) : error;
  }
  if (statusOf(to)) throw alreadyThere(to);
  await fs.rename(osPath(from), osPath(to));
}

export async function md5Of(path: string): Promise<string> {
  const hash = createHash('md5');
  for await (const chunk of createReadStream(osPath(path))) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** A copy of a file or a tree, which remembers what it took. */
class Copy {
  /** Each source with its status, a folder after what it holds. */
  readonly #taken: [string, Stats][] = [];
  /** The first copy of each file that has hard links. */
  readonly #linked = new Map<string, string>();

  async add(from: string, to: string): Promise<void> {
    const stats = await fs.lstat(osPath(from));
    const twin = this.#linked.get(`${stats.dev} ${stats.ino}`);
    if (twin) await fs.link(osPath(twin), osPath(to));
    else if (stats.isSymbolicLink()) {
      await fs.symlink(await fs.readlink(osPath(from), 'buffer'), osPath(to));
      if (canKeepOwner(stats, folderOf(to))) await fs.lchown(osPath(to), stats.uid, stats.gid);
    } else {
      // Found out later, this would leave the tree in both places.
      if (stats.isDirectory()) await fs.access(osPath(from), constants.W_OK);
      await this.#addContent(from, to, stats);
      const handle = await fs.open(osPath(to), 'r');
      try {
        await copyAttributes(from, handle).catch((error: unknown) => {
          if (codeOf(error) !== 'EPERM') throw error;
          const cause = `${from} cannot keep its owner, group and mode in the new place`;
          throw new MetamineError('IO', cause, { cause: error });
        });
        await handle.utimes(stats.atimeMs / 1000, stats.mtimeMs / 1000);
        await handle.sync();
      } finally {
        await handle.close();
      }
    }
    this.#taken.push([from, stats]);
  }

  async #addContent(from: string, to: string, stats: Stats): Promise<void> {
    if (stats.isDirectory()) {
      await fs.mkdir(osPath(to), 0o700);
      for (const name of listNames(from)) await this.add(childOf(from, name), childOf(to, name));
      return;
    }
    if (!stats.isFile())
      throw new MetamineError('BAD_INPUT', `${from} is a special file, which cannot be copied`);
    await fs.copyFile(osPath(from), osPath(to), constants.COPYFILE_EXCL);
    // Only a file that may be written takes extended attributes.
    await fs.chmod(osPath(to), 0o600);
    if ((await md5Of(from)) !== (await md5Of(to))) throw changedMeanwhile(from);
    if (stats.nlink > 1) this.#linked.set(`${stats.dev} ${stats.ino}`, to);
  }

  checkSources(): void {
    for (const [path, stats] of this.#taken) {
      if (statusOf(path)?.ctimeMs !== stats.ctimeMs) throw changedMeanwhile(path);
    }
  }

  /** Removes only what was copied, so a file that arrived or changed since keeps its folder there. */
  async removeSources(): Promise<void> {
    for (const [path, stats] of this.#taken) {
      if (stats.isDirectory()) await fs.rmdir(osPath(path));
      else if (statusOf(path)?.mtimeMs === stats.mtimeMs) await fs.unlink(osPath(path));
      else throw changedMeanwhile(path);
    }
  }
}

/** The copy appears whole or not at all. The caller holds the lock of its folder. */
export async function copyToFree(from: string, to: string): Promise<Copy> {
  const draft = draftPathOf(to);
  const copy = new Copy();
  try {
    await copy.add(from, draft);
    copy.checkSources();
    await renameToFree(draft, to);
  } catch (error) {
    await fs.rm(osPath(draft), { recursive: true, force: true });
    if (codeOf(error) !== 'ENOTSUP') throw error;
    const cause = `${folderOf(to)} cannot hold its extended attributes or links, which would be lost`;
    throw new MetamineError('IO', cause, { cause: error });
  }
  await syncFolder(folderOf(to));
  return copy;
}

/** Makes `to` appear, and gives the step that removes what is then left of `from`. */
export async function arrive(from: string, to: string): Promise<() => Promise<void>> {
  try {
    await renameToFree(from, to);
    return () => syncFolder(folderOf(to));
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    const copy = await copyToFree(from, to);
    return () => copy.removeSources();
  }
}
