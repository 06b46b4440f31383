/** The names under which files enter a group. */
import { basename, isAbsolute, relative, resolve } from 'node:path';
import { expandPath } from '../fs/resolve-path.js';
import { checkName, refuse } from './names.js';
import { findSources } from './sources.js';
import type { Source } from './sources.js';

export interface Naming {
  /** The folder in which relative paths start. Default: the working folder. */
  base?: string;
  /** Other names: a function of each file's name, or one for each path given. Undefined keeps a name. */
  rename?: string | readonly (string | undefined)[] | ((name: string) => string | undefined);
}

/** An absolute path is named from `base` on, and without a base by its last part. */
function nameOfSource(file: string, base: string | undefined): string {
  if (file === '') refuse('an empty path names no file');
  if (isAbsolute(file) && base === undefined) return checkName(basename(expandPath(file)));
  const name = isAbsolute(file) ? relative(expandPath(base ?? '.'), expandPath(file)) : file;
  if (name.split('/').includes('..'))
    refuse(`${file} may leave the base folder: give a base that holds it, and a path without ".."`);
  return name.split('/').every((part) => part === '' || part === '.') ? '' : checkName(name);
}

export async function findGroupSources(
  files: readonly string[],
  { base, rename }: Naming,
  vault?: string,
): Promise<Source[]> {
  const names = typeof rename === 'function' || rename === undefined ? undefined : [rename].flat();
  if (names && names.length !== files.length)
    refuse(`there are ${files.length} files but ${names.length} new names`);
  const found: Source[][] = [];
  for (const [at, file] of files.entries()) {
    const [own, given] = [nameOfSource(file, base), names?.[at]];
    const path = isAbsolute(file) ? expandPath(file) : resolve(expandPath(base ?? '.'), file);
    const name = given === undefined ? own : checkName(given);
    const sources = await findSources(path, name, { vault, follow: own === '' });
    // A move takes what is in the base folder, and leaves the folder itself.
    found.push(
      own === '' ? sources.filter((source) => source.entry ?? source.path !== path) : sources,
    );
  }
  for (const { entry } of found.flat()) {
    if (entry)
      entry.name = checkName(
        (typeof rename === 'function' ? rename(entry.name) : undefined) ?? entry.name,
      );
  }
  return found.flat();
}
