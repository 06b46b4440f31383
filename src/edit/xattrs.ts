import { accessSync, closeSync, constants, fsyncSync, openSync } from 'node:fs';
import { folderOf, osPath } from '../fs/paths.js';
import { getXattr, listXattrs, removeXattr, setXattr } from '../fs/xattr.js';
import { codeOf, MetamineError } from '../model/errors.js';
import type { Writing } from './companions.js';

type Values = readonly (readonly [string, Buffer | undefined])[];

const NO_ROOM = ['ENOSPC', 'E2BIG', 'ERANGE'];
const O_TMPFILE = 0o20000000 | constants.O_DIRECTORY;

function put(fd: number, values: Values): void {
  // Removals come first, as they make room.
  for (const [name, value] of values) if (!value) removeXattr(fd, name);
  for (const [name, value] of values) if (value) setXattr(fd, name, value);
}

/** Tries the values on a file with no name, as only the file system knows how much it takes. */
function rehearse(path: string, fd: number, values: Values): void {
  accessSync(osPath(path), constants.W_OK);
  let scratch: number;
  try {
    scratch = openSync(osPath(folderOf(path)), O_TMPFILE | constants.O_RDWR, 0o600);
  } catch {
    return;
  }
  try {
    const names = listXattrs(fd).filter((name) => name.startsWith('user.'));
    put(
      scratch,
      names.map((name) => [name, getXattr(fd, name)]),
    );
    put(scratch, values);
  } finally {
    closeSync(scratch);
  }
}

/** Sets all the attributes or none, and says whether any differed. */
export function writeXattrs(
  path: string,
  fd: number,
  texts: ReadonlyMap<string, Buffer | string | null>,
  { dryRun, journal }: Writing = {},
): boolean {
  const values = [...texts]
    .map(([name, text]) => [name, text === null ? undefined : Buffer.from(text)] as const)
    .filter(([name, value]) => !value || !getXattr(fd, name)?.equals(value));
  if (values.length === 0) return false;
  const before = values.map(([name]) => [name, getXattr(fd, name)] as const);
  const isChanged = ([name, old]: Values[number]): boolean =>
    getXattr(fd, name)?.toString('hex') !== old?.toString('hex');
  journal?.commit({
    kind: 'xattrs',
    values: values.map(([name, value], at) => ({
      name,
      old: before[at]?.[1]?.toString('base64') ?? null,
      new: value?.toString('base64') ?? null,
    })),
  });
  try {
    if (dryRun) rehearse(path, fd, values);
    else {
      put(fd, values);
      fsyncSync(fd);
      journal?.made();
    }
  } catch (error) {
    put(fd, before.filter(isChanged));
    if (!NO_ROOM.includes(codeOf(error) ?? '')) throw error;
    throw new MetamineError('LIMIT', 'the file has no room for more extended attributes');
  }
  return true;
}
