/** The files of a revision or group, apart from where they are kept. */
import type { Chunks } from './content.js';
import { notFound } from './failure.js';
import type { Meta } from './meta.js';
import { checkName, parentsOf } from './names.js';

export interface FileAttributes {
  /** A relative path with `/` between its parts. */
  name: string;
  mode: number;
  uid: number;
  gid: number;
  /** When the file was last modified, in ISO 8601. */
  mtime: string;
}

export interface LinkEntry {
  name: string;
  /** What the symbolic link points at. It need not exist. */
  target: string;
}

/** A file of a revision or group, with its size before compression, or a symbolic link. */
export type Entry = (FileAttributes & { size: number }) | LinkEntry;
/** An entry on its way in. Its content can be read once. */
export type NewEntry = (FileAttributes & { content: Chunks }) | LinkEntry;

/** A revision or group as it was when it was read. */
export interface Snapshot {
  readonly meta: Meta;
  readonly entries: readonly Entry[];
  content(name: string): Chunks;
}

/** Which files: a name, several names, or a test of each name. A folder's name selects all below it. */
export type Selection = string | readonly string[] | ((name: string) => boolean);

export function isLink(entry: object): entry is LinkEntry {
  return 'target' in entry;
}

/** The attributes of a file that comes from a stream. */
export function freshAttributes(name: string): FileAttributes {
  const [uid, gid] = [process.getuid?.() ?? 0, process.getgid?.() ?? 0];
  return { name: checkName(name), mode: 0o644, uid, gid, mtime: new Date().toISOString() };
}

export function select<E extends Entry>(
  entries: readonly E[],
  files: Selection | undefined,
  owner: string,
): E[] {
  if (files === undefined) return [...entries];
  if (typeof files === 'function') return entries.filter(({ name }) => files(name));
  const wanted = new Set([files].flat().map(checkName));
  const unseen = new Set(wanted);
  const chosen = entries.filter(({ name }) => {
    const matches = [name, ...parentsOf(name)].filter((path) => wanted.has(path));
    for (const match of matches) unseen.delete(match);
    return matches.length > 0;
  });
  for (const name of unseen) notFound(`${owner} has no file "${name}"`);
  return chosen;
}
