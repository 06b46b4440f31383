/** What a vault remembers about itself, and how a tree made by another program is recognised. */
import { childOf, pathToBytes } from '../fs/paths.js';
import { MetamineError } from '../model/errors.js';
import { readJson } from './content.js';
import { Damage } from './failure.js';
import { listFolder, pathBelow, subfolders } from './folders.js';
import { BOOKKEEPING, filePlace } from './layout.js';
import type { FileLayout } from './layout.js';
import { isSafeName, UUID } from './names.js';

export const FORMAT = 1;
export const SETTINGS = `${BOOKKEEPING}/settings.json`;
/** Beyond depth 8, File::UStore also makes folders of a UUID's hyphens. */
export const DIGIT = /^[0-9a-f-]$/i;

export interface Settings extends FileLayout {
  /** Permissions of stored files; folders also get search permission. Default: 0o600. */
  mode: number;
}

export interface KnownSettings extends Settings {
  /** Whether the tree held files before it was a vault. Only then may a file lack its metadata. */
  adopted: boolean;
}

const DEFAULTS: Settings = { depth: 3, prefix: '', letterCase: 'lower', mode: 0o600 };

const isBetween = (value: unknown, lowest: number, highest: number): boolean =>
  Number.isInteger(value) && Number(value) >= lowest && Number(value) <= highest;

const RULES: Record<keyof Settings, [(value: unknown) => boolean, string]> = {
  depth: [(value) => isBetween(value, 0, 35), 'the depth must be a whole number from 0 to 35'],
  prefix: [
    (value) =>
      value === '' ||
      (isSafeName(value) && !/^\.|[/\p{Cc}]/u.test(value) && pathToBytes(value).length <= 200),
    'the prefix must be at most 200 bytes, with no slash and no leading dot',
  ],
  letterCase: [
    (value) => value === 'lower' || value === 'upper',
    'the letter case must be lower or upper',
  ],
  mode: [
    (value) => isBetween(value, 0o600, 0o777),
    'the mode must be from 600 to 777 in octal, so that the owner can read and write',
  ],
};
const KEYS = Object.keys(RULES) as (keyof Settings)[];

/** The settings among a caller's options. */
export function checkSettings(options: Partial<Settings>): Partial<Settings> {
  const given = KEYS.filter((key) => options[key] !== undefined);
  const wrong = given.find((key) => !RULES[key][0](options[key]));
  if (wrong) throw new MetamineError('USAGE', RULES[wrong][1]);
  return Object.fromEntries(given.map((key) => [key, options[key]]));
}

async function readSettings(root: string): Promise<KnownSettings | undefined> {
  const path = await pathBelow(root, SETTINGS);
  const stored = await readJson(path);
  if (!stored) return undefined;
  if (typeof stored.format !== 'number')
    throw new Damage(path, 'damaged', 'it has no format version');
  if (stored.format !== FORMAT) {
    throw new MetamineError(
      'FORMAT_VERSION',
      `${root} is a vault of format ${stored.format}, and this metamine reads format ${FORMAT}; upgrade metamine`,
    );
  }
  const wrong = KEYS.find((key) => !RULES[key][0](stored[key]));
  if (wrong) throw new Damage(path, 'damaged', RULES[wrong][1]);
  return { ...DEFAULTS, ...checkSettings(stored), adopted: stored.adopted === true };
}

/** The layout of the first file that lies where its UUID says. */
async function layoutOfFiles(
  root: string,
  digits: string[] = [],
): Promise<Partial<KnownSettings> | undefined> {
  const found = await listFolder([root, ...digits].join('/'));
  for (const { name } of found.filter((item) => item.isFolder && DIGIT.test(item.name))) {
    const layout = await layoutOfFiles(root, [...digits, name]);
    if (layout) return layout;
  }
  for (const { name, isFolder } of found) {
    const match = UUID.exec(name);
    if (!match || isFolder || !/[a-f]/i.test(match[0])) continue;
    const letterCase = /[A-F]/.test(match[0]) ? 'upper' : 'lower';
    const layout = {
      depth: digits.length,
      prefix: name.slice(0, match.index),
      letterCase,
    } as const;
    const fits = filePlace(match[0], layout) === [...digits, name].join('/');
    if (fits && RULES.prefix[0](layout.prefix)) return { ...layout, adopted: true };
  }
  return undefined;
}

/** The layout of a deployed tree, which has all its folders before it has any file. */
async function layoutOfFolders(root: string): Promise<Partial<FileLayout>> {
  const letterCase = (await subfolders(root, /^F$/)).length > 0 ? 'upper' : 'lower';
  let depth = 0;
  for (let at = root; (await subfolders(at, DIGIT)).length === 16; at = childOf(at, '0')) depth++;
  return depth > 0 ? { depth, letterCase } : {};
}

/** The vault's settings. `wanted` fills in what it does not yet have, and may change only the mode. */
export async function settingsOf(root: string, wanted: Partial<Settings>): Promise<KnownSettings> {
  const known: Partial<KnownSettings> =
    (await readSettings(root)) ?? (await layoutOfFiles(root)) ?? (await layoutOfFolders(root));
  const settings = { ...DEFAULTS, adopted: false, ...known, ...wanted };
  const differing = KEYS.find(
    (key) => key !== 'mode' && key in known && known[key] !== settings[key],
  );
  if (!differing) return settings;
  const [has, asked] = [known, wanted].map((source) => JSON.stringify(source[differing]));
  throw new MetamineError(
    'USAGE',
    `${root} has ${differing} ${has}, not ${asked}; leave the option out`,
  );
}
