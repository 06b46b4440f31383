/** The folder of cached pictures. A picture's name starts with the id of its file. */
import { lstat, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isMissing, MetamineError, reasonOf } from '../model/errors.js';

export const PREVIEWS_NAME = 'thumbnails';

export const pictureName = (id: number, size: number, page: number): string =>
  `${id}-${size}-${page}`;

const PICTURE_NAME = /^(\d{1,10})-\d+-\d+$/;

export function unlessMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}

/** None if a link is in the folder's place, as that would lead to files that are not ours. */
export async function namesIn(folder: string): Promise<string[]> {
  const isFolder = (await lstat(folder).catch(unlessMissing))?.isDirectory();
  return (isFolder && (await readdir(folder).catch(unlessMissing))) || [];
}

/** Removes the pictures of files that the index no longer has. */
export async function removeUnindexedPictures(
  index: string,
  db: { entry(id: number): string | undefined },
): Promise<void> {
  const folder = join(index, PREVIEWS_NAME);
  const isUnindexed = (name: string): boolean => {
    const id = Number(PICTURE_NAME.exec(name)?.[1]);
    return id < 2 ** 32 && db.entry(id) === undefined;
  };
  try {
    for (const name of (await namesIn(folder)).filter(isUnindexed))
      await rm(join(folder, name), { force: true });
  } catch (error) {
    const message = `cannot remove old thumbnails from ${folder}: ${reasonOf(error)}; delete that folder`;
    throw new MetamineError('IO', message, { cause: error });
  }
}
