/**
 * File names are bytes. In a path string, a byte that is not part of valid UTF-8 stands as the lone
 * surrogate U+DC00 + byte, so every name has exactly one string and can be turned back.
 */
import { isUtf8 } from 'node:buffer';

export function pathFromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let path = '';
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at);
    const sequence = bytes.subarray(
      at,
      at + (lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4),
    );
    const valid = isUtf8(sequence);
    path += valid ? sequence.toString() : String.fromCharCode(0xdc00 + lead);
    at += valid ? sequence.length : 1;
  }
  return path;
}

export function pathToBytes(path: string): Buffer {
  if (path.isWellFormed()) return Buffer.from(path);
  const parts = Array.from(path, (char) =>
    char.isWellFormed() ? Buffer.from(char) : Buffer.of(char.charCodeAt(0) & 0xff),
  );
  return Buffer.concat(parts);
}

/** The form of a path that `node:fs` needs. */
export function osPath(path: string): string | Buffer {
  return path.isWellFormed() ? path : pathToBytes(path);
}

/** Joins without normalising, which `path.join` spends most of its time on. */
export function childOf(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/')) || '/';
}

/** `a.tar.gz` gives `a.tar`; a name with no extension is its own stem. */
export function stemOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(0, dot) : name;
}

/** The extension in lower case, without its dot; empty if there is none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : '';
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  if (!path.startsWith(folder)) return false;
  return folder === '/' || path.length === folder.length || path[folder.length] === '/';
}

const BEYOND_BYTE_ORDER = /[\ud800-\uffff]/;

/** Orders paths by their bytes, as the index and every export do. */
export function comparePaths(a: string, b: string): number {
  if (BEYOND_BYTE_ORDER.test(a) || BEYOND_BYTE_ORDER.test(b)) {
    return Buffer.compare(pathToBytes(a), pathToBytes(b));
  }
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The name up to its first dot, without a leading one. The files that share it are a family, as a file and its companions are. */
export function baseNameOf(name: string): string {
  let start = 0;
  while (name[start] === '.') start++;
  const dot = name.indexOf('.', start);
  return name.slice(start, dot < 0 ? undefined : dot);
}
