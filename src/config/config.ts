import { lstatSync, realpathSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { isSystemError, MetamineError } from '../model/errors.js';
import { COMMON_FIELDS } from '../model/fields.js';
import type { FieldTypes } from '../model/fields.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import type { Limits } from '../model/limits.js';
import type { PluginOptions } from '../model/miner.js';
import { osPath, pathFromBytes } from '../fs/paths.js';

/** Which index and which config a call works with. The defaults follow XDG. */
export interface IndexOptions {
  /** The index folder. */
  index?: string;
  /** The path of a config file, or an object with the keys of one. */
  config?: string | Readonly<Record<string, unknown>>;
  /** @internal The caller never writes while it reads, so reading need not wait for any writer. */
  readOnly?: boolean;
}

/** A miner, a scribe or a store to load. */
export interface PluginSpec {
  name: string;
  /** A third party's module: an absolute path or a package name. Absent for a built-in. */
  module?: string;
  options: PluginOptions;
}

export interface MinerSpec extends PluginSpec {
  priority?: number;
}

export const WATCHERS = ['auto', 'chokidar', 'inotify', 'poll'] as const;
export type WatcherName = (typeof WATCHERS)[number];

/** The daemon's settings. Times are seconds. */
export interface WatchSettings {
  watcher: WatcherName;
  /** Between two looks of the `poll` watcher. */
  poll: number;
  /** Between two full reconciles. */
  reconcile: number;
  /** Without a change before the stores are finished. */
  quiet: number;
  /** The longest that stores wait under constant change. */
  flush: number;
}

/** A config with its defaults filled in and its paths made absolute. */
export interface Config {
  /** The file that it came from. */
  file?: string;
  roots: string[];
  exclude: string[];
  host: string;
  /** The common and the declared fields. */
  fields: FieldTypes;
  limits: Limits;
  miners: MinerSpec[];
  scribes: MinerSpec[];
  stores: PluginSpec[];
  watch: WatchSettings;
}

/** The built-in miners, and whether each is on by default. */
export const BUILT_IN_MINERS: Readonly<Record<string, boolean>> = {
  index: true,
  sidecar: true,
  attribute: true,
  xattr: true,
  exif: true,
  html: true,
  pdf: true,
  office: true,
  media: true,
  markdown: true,
  hash: false,
};

export const BUILT_IN_SCRIBES = ['embedded', 'xattr', 'sidecar', 'attribute', 'index'] as const;

export function defaultConfig(): Config {
  return {
    roots: [],
    exclude: [],
    host: hostname(),
    fields: COMMON_FIELDS,
    limits: { ...DEFAULT_LIMITS },
    miners: Object.keys(BUILT_IN_MINERS)
      .filter((name) => BUILT_IN_MINERS[name])
      .map((name) => ({ name, options: {} })),
    scribes: BUILT_IN_SCRIBES.map((name) => ({ name, options: {} })),
    stores: [],
    watch: { watcher: 'auto', poll: 2, reconcile: 3600, quiet: 1, flush: 30 },
  };
}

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

function xdgFolder(variable: string, fallback: string): string {
  const value = process.env[variable];
  return value && isAbsolute(value) ? value : join(homedir(), fallback);
}

export const configHome = (): string => xdgFolder('XDG_CONFIG_HOME', '.config');
export const dataHome = (): string => xdgFolder('XDG_DATA_HOME', '.local/share');

/** The index is data, not cache, because index-only values lie beside it. */
export function indexFolderOf({ index }: IndexOptions): string {
  return index === undefined ? join(dataHome(), 'metamine') : expandPath(index);
}
