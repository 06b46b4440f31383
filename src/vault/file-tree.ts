/** The tree of folders, one for each digit, in which files by UUID lie. */
import { chmod, mkdir } from 'node:fs/promises';
import { osPath } from '../fs/paths.js';
import type { Disk } from './disk.js';
import { listFolder, subfolders } from './folders.js';
import { filePlace, inCase } from './layout.js';
import { refuse, UUID } from './names.js';
import { DIGIT } from './settings.js';

/** Every UUID that has content or metadata in the vault, in order. */
export async function* walkFiles(
  disk: Disk,
  digits: string[] = [],
): AsyncGenerator<{ uuid: string; hasContent: boolean }> {
  const folder = [disk.root, ...digits].join('/');
  if (digits.length < disk.settings.depth) {
    for (const digit of await subfolders(folder, DIGIT)) yield* walkFiles(disk, [...digits, digit]);
    return;
  }
  const names = new Set((await listFolder(folder)).map(({ name }) => name));
  for (const name of new Set([...names].map((found) => found.replace(/\.meta$/, '')))) {
    const uuid = UUID.exec(name)?.[0];
    if (uuid && filePlace(uuid, disk.settings) === [...digits, name].join('/')) {
      yield { uuid, hasContent: names.has(name) };
    }
  }
}

/** Under the lock: makes every folder of the tree. */
export async function deployFolders(disk: Disk): Promise<void> {
  const { depth } = disk.settings;
  if (depth > 5)
    refuse(`depth ${depth} has too many folders to deploy; they appear as they are needed`);
  async function fill(place: string, levels: number): Promise<void> {
    for (const digit of levels > 0 ? inCase('0123456789abcdef', disk.settings) : '') {
      const path = osPath(await disk.path(place + digit));
      if (await mkdir(path, { recursive: true })) await chmod(path, disk.folderMode);
      await fill(`${place}${digit}/`, levels - 1);
    }
  }
  await fill('', depth);
}
