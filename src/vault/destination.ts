/** Writing retrieved files: each appears whole, and only once its checksum has been found right. */
import { randomUUID } from 'node:crypto';
import { link, open, stat, symlink } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { childOf, folderOf, osPath } from '../fs/paths.js';
import { syncFolder, unlessMissing } from '../fs/replace-file.js';
import { expandPath } from '../fs/resolve-path.js';
import { codeOf, MetamineError } from '../model/errors.js';
import type { Chunks } from './content.js';
import { isLink } from './entry.js';
import type { Entry, FileAttributes, Snapshot } from './entry.js';
import { attempt } from './failure.js';
import { erase, makeFolder, move, pathBelow, statsOf } from './folders.js';
import { checkName, checkTree, refuse } from './names.js';

function exists(path: string): never {
  throw new MetamineError(
    'EXISTS',
    `${path} exists; choose another place, or use the overwrite option`,
  );
}

async function checkFree(path: string, overwrite: boolean): Promise<void> {
  const stats = await statsOf(path);
  if (stats && !stats.isFile() && !stats.isSymbolicLink()) refuse(`${path} is not a regular file`);
  if (stats && !overwrite) exists(path);
}

/** Makes a hidden draft with `make`, then gives it its name. A link at `path` is never followed. */
function deliver(
  path: string,
  overwrite: boolean,
  make: (draft: string) => Promise<void>,
): Promise<void> {
  const draft = childOf(folderOf(path), `.metamine-${randomUUID()}.tmp`);
  return attempt(`write ${path}`, async () => {
    try {
      await make(draft);
      if (overwrite) return await move(draft, path);
      // Unlike a rename, a hard link fails if the name was taken meanwhile. FAT has no hard links.
      await link(osPath(draft), osPath(path)).catch(async () =>
        (await statsOf(path)) ? exists(path) : move(draft, path),
      );
    } finally {
      await erase(draft);
    }
  });
}

async function restoreAttributes(
  handle: FileHandle,
  { mode, uid, gid, mtime }: FileAttributes,
): Promise<void> {
  let allowed = 0o7777;
  await handle.chown(uid, gid).catch((error: unknown) => {
    if (!['EPERM', 'EINVAL', 'ENOTSUP'].includes(codeOf(error) ?? '')) throw error;
    // A set-id program must not come to run as whoever retrieved it.
    allowed = 0o777;
  });
  await handle.chmod(mode & allowed);
  await handle.utimes(new Date(), new Date(mtime));
}

async function writeDraft(
  draft: string,
  chunks: Chunks,
  mode: number,
  attributes?: FileAttributes,
): Promise<void> {
  const handle = await open(osPath(draft), 'wx', mode);
  try {
    for await (const chunk of chunks) await handle.writeFile(chunk);
    if (attributes) await restoreAttributes(handle, attributes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export function writeToFile(file: string, chunks: Chunks, overwrite: boolean): Promise<void> {
  const path = expandPath(file);
  return attempt(`write ${path}`, async () => {
    // `/dev/stdout` is a link, which overwriting would replace.
    const old = await unlessMissing(stat(osPath(path)));
    if (old?.isFile() === false) refuse(`${path} is not a regular file`);
    await checkFree(path, overwrite);
    // What replaces a private file is private too.
    const mode = old ? old.mode & 0o777 : 0o666;
    await deliver(path, overwrite, (draft) => writeDraft(draft, chunks, mode));
    await syncFolder(folderOf(path));
  });
}

/** Writes entries below `folder` and gives their paths. If any place is taken, it writes nothing. */
export function writeToFolder(
  folder: string,
  snapshot: Snapshot,
  entries: readonly Entry[],
  overwrite: boolean,
): Promise<string[]> {
  const root = expandPath(folder);
  return attempt(`write to ${root}`, async () => {
    // The names may come from anyone's driver.
    const pathOf = ({ name }: Entry): Promise<string> => pathBelow(root, checkName(name));
    checkTree(entries);
    for (const entry of entries) await checkFree(await pathOf(entry), overwrite);
    await makeFolder(root);
    const paths: string[] = [];
    for (const entry of entries) {
      const path = await pathOf(entry);
      await makeFolder(folderOf(path));
      await deliver(path, overwrite, (draft) =>
        isLink(entry)
          ? symlink(osPath(entry.target), osPath(draft))
          : writeDraft(draft, snapshot.content(entry.name), 0o600, entry),
      );
      paths.push(path);
    }
    for (const filled of new Set(paths.map(folderOf))) await syncFolder(filled);
    return paths;
  });
}
