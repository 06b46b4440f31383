/** Where things lie, relative to the vault's folder. docs/vault.md describes the same for readers. */
import { createHash } from 'node:crypto';
import { pathToBytes } from '../fs/paths.js';
import { parentsOf } from './names.js';

export const BOOKKEEPING = '.vault';
export const GROUPS = 'groups';
export const MANIFEST = '.manifest.json';
export const REVISION_RANGE = '.revisions.json';

/** How files by UUID are laid out. */
export interface FileLayout {
  /** Levels of folders, each named by one digit of the UUID. Default: 3. */
  depth: number;
  /** What stands before the UUID in a stored file's name. Default: nothing. */
  prefix: string;
  /** The case of the letters in UUIDs and folders. Default: lower. */
  letterCase: 'lower' | 'upper';
}

export function inCase(text: string, { letterCase }: FileLayout): string {
  return letterCase === 'upper' ? text.toUpperCase() : text.toLowerCase();
}

export function filePlace(uuid: string, layout: FileLayout): string {
  const id = inCase(uuid, layout);
  return [...id.slice(0, layout.depth), layout.prefix + id].join('/');
}

const padded = (number: number): string => String(Math.floor(number)).padStart(3, '0');

export function documentPlace(id: number): string {
  const millions = id >= 1e6 ? `M${padded(id / 1e6)}/` : '';
  const thousands = id >= 1e3 ? `k${padded((id / 1e3) % 1e3)}/` : '';
  return millions + thousands + padded(id % 1e3);
}

export function revisionPlace(id: number, revision: number): string {
  return `${documentPlace(id)}/${padded(revision)}`;
}

/** What would pass for bookkeeping, a sidecar or an escape, or be left out of a scan. */
const RESERVED = /^\.|\.(?=meta$)|(?<=^node)_(?=modules$)|%(?=[0-9A-F]{2}|~|\.gz$|$)|\//g;
/** Leaves room within 255 bytes for `.gz` and the two ends of a sidecar's name. */
const LONGEST_PART = 240;

function storedPart(part: string): string {
  const escaped = part.replace(
    RESERVED,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  if (pathToBytes(escaped).length <= LONGEST_PART) return escaped;
  const hash = createHash('sha256').update(pathToBytes(part)).digest('hex').slice(0, 32);
  const extension = /\.\w{1,8}$/.exec(escaped)?.[0] ?? '';
  return `${[...escaped].slice(0, 40).join('')}%~${hash}${extension}`;
}

export function groupPlace(tag: string): string {
  return `${GROUPS}/${storedPart(tag)}`;
}

/** Gives the function that says where each of these files lies in its revision's or group's folder. */
export function storedPaths(
  files: readonly { name: string }[],
): (name: string, gzip: boolean) => string {
  const plainPath = (name: string): string => name.split('/').map(storedPart).join('/');
  const taken = new Set(
    files.map(({ name }) => plainPath(name)).flatMap((path) => [path, ...parentsOf(path)]),
  );
  return (name, gzip) => {
    const path = plainPath(name);
    if (!gzip) return path;
    return taken.has(`${path}.gz`) ? `${path}%.gz` : `${path}.gz`;
  };
}

/** The hidden file from which a scan takes a stored file's metadata. */
export function sidecarOf(stored: string): string {
  const start = stored.lastIndexOf('/') + 1;
  return `${stored.slice(0, start)}.${stored.slice(start)}.meta`;
}

/** The tag of the group at a place; undefined if the folder's name does not tell it. */
export function tagOf(place: string): string | undefined {
  const tag = place
    .slice(GROUPS.length + 1)
    .replace(/%([0-9A-F]{2})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return groupPlace(tag) === place ? tag : undefined;
}
