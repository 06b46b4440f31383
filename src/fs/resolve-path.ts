/** From a path as a user types it to the absolute path that it stands for. */
import { lstatSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, resolve } from 'node:path';
import { codeOf, isSystemError, MetamineError } from '../model/errors.js';
import { childOf, folderOf, nameOf, osPath, pathFromBytes } from './paths.js';

/** `process.cwd()` replaces bytes that are not UTF-8. */
function workingFolder(): string {
  const folder = process.cwd();
  return folder.includes('\ufffd') ? pathFromBytes(realpathSync.native('.', 'buffer')) : folder;
}

/** What `look` finds at a path. Whoever goes on to use the path reports why it is out of reach. */
function ifReachable<Found>(look: () => Found): Found | undefined {
  try {
    return look();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return undefined;
  }
}

/** To the system, `link/..` is the folder above the link's target. */
function folderAbove(path: string): string {
  const target = ifReachable(() =>
    lstatSync(osPath(path)).isSymbolicLink() ? realpathSync.native(osPath(path), 'buffer') : null,
  );
  return resolve(target ? pathFromBytes(target) : path, '..');
}

/**
 * The absolute path of the file that the system would open, by default from the working folder.
 * A leading `~` is the home folder, unless a file there has that very path, as one that `*` gave.
 */
export function expandPath(path: string, base?: string): string {
  if (path === '') throw new MetamineError('USAGE', 'a path is empty');
  const isAtHome =
    /^~(\/|$)/.test(path) && (base !== undefined || !ifReachable(() => lstatSync(osPath(path))));
  const expanded = isAtHome ? homedir() + path.slice(1) : path;
  const start = isAbsolute(expanded) ? '/' : (base ?? workingFolder());
  if (!expanded.includes('..')) return resolve(start, expanded);
  return expanded
    .split('/')
    .reduce((folder, part) => (part === '..' ? folderAbove(folder) : resolve(folder, part)), start);
}

/** A path with its links resolved, as far as it exists. */
export function realPathOf(path: string): string {
  try {
    return pathFromBytes(realpathSync.native(osPath(path), 'buffer'));
  } catch (error) {
    if (!codeOf(error) || path === '/') throw error;
    return childOf(realPathOf(folderOf(path)), nameOf(path));
  }
}
