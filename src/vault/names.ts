/** What callers may call things. Every name passes through here before it becomes part of a path. */
import { pathFromBytes, pathToBytes } from '../fs/paths.js';
import { MetamineError } from '../model/errors.js';

export const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
export const MAX_DOCUMENT_ID = 999_999_999;

export function refuse(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
}

/** Whether a name is a relative path that stays below its folder, in its one plain spelling. */
export function isSafeName(name: unknown): name is string {
  // A stray surrogate such as U+DC2F would reach the kernel as another byte, in this case a slash.
  if (typeof name !== 'string' || pathFromBytes(pathToBytes(name)) !== name) return false;
  return name.split('/').every((part) => !/^\.{0,2}$|\0/.test(part));
}

/** The name of a file in a document or group, without `./` and doubled slashes. */
export function checkName(name: string): string {
  const plain = name
    .split('/')
    .filter((part, at) => part !== '.' && (part !== '' || at === 0))
    .join('/');
  if (!isSafeName(plain)) refuse(`"${name}" cannot name a file: use a relative path without ".."`);
  if (plain.split('/').some((part) => pathToBytes(part).length > 255)) {
    refuse(`"${name}" cannot name a file: a part of it is longer than 255 bytes`);
  }
  return plain;
}

export function checkTag(tag: string): string {
  if (!isSafeName(tag) || /\p{Cc}/u.test(tag)) {
    refuse(
      `"${tag}" cannot be a tag: use printable text that is neither an absolute path nor has ".."`,
    );
  }
  if (pathToBytes(tag).length > 200) refuse(`the tag "${tag}" is longer than 200 bytes`);
  return tag;
}

export function checkUuid(uuid: string): string {
  return UUID.exec(uuid)?.index === 0 ? uuid.toLowerCase() : refuse(`"${uuid}" is not a UUID`);
}

export function checkNumber(what: string, value: number, lowest: number, highest: number): number {
  if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
  return refuse(`${what} must be a whole number from ${lowest} to ${highest}, not ${value}`);
}

/** `a/b/c` gives `a` and `a/b`. */
export function parentsOf(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
}

/** Refuses names that cannot lie in one folder: twice the same, or one below another. */
export function checkTree(files: readonly { name: string }[]): void {
  const names = new Set<string>();
  for (const { name } of files) {
    if (names.has(name)) refuse(`two files would both be named "${name}"`);
    names.add(name);
  }
  for (const name of names) {
    const parent = parentsOf(name).find((folder) => names.has(folder));
    if (parent) refuse(`"${name}" cannot lie below "${parent}", which is not a folder`);
  }
}
