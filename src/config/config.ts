import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { expandPath } from '../fs/resolve-path.js';
import type { TextLimits } from '../model/document-text.js';
import type { FieldTypes } from '../model/fields.js';
import type { Limits } from '../model/limits.js';
import type { PluginOptions } from '../model/miner.js';
import type { FieldMap } from '../model/values.js';

/** Which index and which config a call works with. The defaults follow XDG. */
export interface IndexOptions {
  /** The index folder. */
  index?: string;
  /** The path of a config file, or an object with the keys of one. */
  config?: string | Readonly<Record<string, unknown>>;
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

/** Which files' text is indexed, and what that may cost. */
export interface TextSettings {
  /** Absolute folders, and patterns relative to each root. With none, every file is included. */
  include: string[];
  exclude: string[];
  /** Each as it would follow `type:` in a query. With none, every type is included. */
  types: string[];
  excludeTypes: string[];
  /** The languages in which a search finds other forms of a word. */
  languages?: string[];
  /** Whether files that hold keys or passwords have their text indexed too. */
  secrets: boolean;
  limits: TextLimits;
  /** Absent if scans are not read. */
  ocr?: OcrSettings;
}

export interface OcrSettings {
  /** Tesseract's names, such as `eng`. */
  languages: string[];
  /** The places whose pictures are read, as in `include`. */
  images: string[];
  /** Seconds for one page. */
  timeout: number;
}

/** The web server's settings. */
export interface ServeSettings {
  /** With `false`, the settings are only for the serve command. */
  daemon?: boolean;
  port?: number;
  host?: string;
  readOnly?: boolean;
  /** Where browsers find it, if that is a proxy. */
  url?: string;
  /** A file that holds a fixed token. */
  tokenFile?: string;
  /** Bytes that the cached thumbnails may take. */
  thumbnailCache?: number;
  tiles?: { url: string; attribution?: string };
}

/** A config with its defaults filled in and its paths made absolute. */
export interface Config {
  /** The file that it came from. */
  file?: string;
  roots: string[];
  exclude: string[];
  host: string;
  /** The code page of text that names none. */
  encoding?: string;
  /** The common and the declared fields. */
  fields: FieldTypes;
  /** Those of `fields` that the config names, in its order. */
  declared: FieldTypes;
  /** The raw keys that the config names for its fields. */
  from?: FieldMap;
  limits: Limits;
  miners: MinerSpec[];
  scribes: MinerSpec[];
  stores: PluginSpec[];
  text: TextSettings | false;
  watch: WatchSettings;
  /** If present, the daemon serves the web page, unless its `daemon` is false. */
  serve?: ServeSettings;
}

function xdgFolder(variable: string, fallback: string): string {
  const value = process.env[variable];
  return value && isAbsolute(value) ? value : join(homedir(), fallback);
}

export const configHome = (): string => xdgFolder('XDG_CONFIG_HOME', '.config');
export const dataHome = (): string => xdgFolder('XDG_DATA_HOME', '.local/share');

/** The index is data, not cache, because kept values lie beside it. */
export function indexFolderOf({ index }: IndexOptions): string {
  return index === undefined ? join(dataHome(), 'metamine') : expandPath(index);
}
