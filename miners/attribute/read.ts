import { lstat, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { childOf, folderOf, isWithin, nameOf, osPath } from '../../src/fs/paths.js';
import { readSmallFile } from '../../src/fs/small-file.js';
import { codeOf, isMissing, MetamineError, reasonOf } from '../../src/model/errors.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { attributeFileName, attributeLines, checkAttributeName } from './format.js';

export interface ReadAttributeOptions {
  /** The highest folder to search; `/` by default. It must hold the path. */
  top?: string;
  /** Gives every line that is not blank, rather than the first. */
  all?: boolean;
}

function requireText(name: string, value: unknown): void {
  if (typeof value !== 'string' || value === '') {
    throw new MetamineError('USAGE', `required argument ${name} not specified`);
  }
}

function absolute(path: string): string {
  if (!path.includes('\0')) return resolve(path);
  throw new MetamineError('USAGE', `${JSON.stringify(path)} is not a valid UNIX path`);
}

function failure(path: string, cause: unknown): MetamineError {
  const code = cause instanceof MetamineError ? cause.code : 'IO';
  return new MetamineError(code, `${path}: ${reasonOf(cause)}`, { cause });
}

async function isFolder(path: string): Promise<boolean> {
  try {
    return (await stat(osPath(path))).isDirectory();
  } catch (error) {
    if (isMissing(error)) throw new MetamineError('NOT_FOUND', `${path} does not exist`);
    throw failure(path, error);
  }
}

/** Undefined where no regular file is: a folder or link of that name is no attribute. */
async function linesAt(path: string): Promise<string[] | undefined> {
  try {
    if (!(await lstat(osPath(path))).isFile()) return undefined;
    return attributeLines(readSmallFile(path, DEFAULT_LIMITS.value)).map(({ text }) => text);
  } catch (error) {
    if (isMissing(error) || codeOf(error) === 'ENAMETOOLONG') return undefined;
    throw failure(path, error);
  }
}

async function searchUpwards(path: string, name: string, top: string): Promise<string[]> {
  const startsAtFolder = await isFolder(path);
  if (!isWithin(path, top)) throw new MetamineError('USAGE', `${top} does not contain ${path}`);
  let folder = startsAtFolder ? path : folderOf(path);
  let lines = startsAtFolder
    ? undefined
    : await linesAt(childOf(folder, attributeFileName(name, nameOf(path))));
  for (; !lines && isWithin(folder, top); folder = folderOf(folder)) {
    lines = await linesAt(childOf(folder, attributeFileName(name)));
    if (folder === '/') break;
  }
  return lines ?? [];
}

/**
 * Reads an attribute of a file or folder: from `.FILE.NAME` beside a file, else from the nearest
 * `.NAME` in a folder up to `top`. A blank attribute file ends the search with nothing.
 */
export function readAttribute(
  path: string,
  name: string,
  options: ReadAttributeOptions & { all: true },
): Promise<string[]>;
export function readAttribute(
  path: string,
  name: string,
  options?: ReadAttributeOptions & { all?: false },
): Promise<string | undefined>;
export function readAttribute(
  path: string,
  name: string,
  options?: ReadAttributeOptions,
): Promise<string[] | string | undefined>;
export async function readAttribute(
  path: string,
  name: string,
  { top = '/', all = false }: ReadAttributeOptions = {},
): Promise<string[] | string | undefined> {
  requireText('path', path);
  requireText('attribute', name);
  requireText('top', top);
  checkAttributeName(name);
  const lines = await searchUpwards(absolute(path), name, absolute(top));
  return all ? lines : lines[0];
}
