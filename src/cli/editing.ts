/** What `set` and `unset` share: which files they take, and how they report. */
import { lstatSync } from 'node:fs';
import { relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { BUILT_IN_SCRIBES } from '../config/registry/built-ins.js';
import type { EditOptions } from '../edit/editor.js';
import type { MoveResult } from '../edit/mover.js';
import type { EditResult, FieldWrite } from '../edit/result.js';
import { nameOf, osPath, pathFromBytes } from '../fs/paths.js';
import { MetamineError } from '../model/errors.js';
import { locationOf } from './command.js';
import { printJson, printLines, warn } from './terminal.js';
import { writerOptionsOf } from './writing.js';

export interface EditFlags {
  to?: string;
  query?: string;
  stdin?: boolean;
  null?: boolean;
  keepMtime?: boolean;
  dryRun?: boolean;
  json?: boolean;
}

export function addWriteFlags(command: Command, to: string): Command {
  return command
    .option('--to <scribe>', `${to}: embedded, xattr, sidecar, xmp, attribute or index`)
    .option('--keep-mtime', 'keep the modification time of files that are rewritten')
    .option('-n, --dry-run', 'print the same, and write nothing')
    .option('--json', 'print one result a line');
}

export function addEditFlags(command: Command, to: string): Command {
  return addWriteFlags(command, to)
    .option('--query <query>', 'take the files that match a query')
    .option('--stdin', 'take paths from stdin, one a line; also for the file - or for no file')
    .option('-0, --null', 'take paths from stdin, each ended by NUL');
}

export function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(osPath(path)));
  } catch {
    return false;
  }
}

async function pathsOnStdin(flags: EditFlags): Promise<string[]> {
  const text = pathFromBytes(await buffer(process.stdin));
  if (flags.null || text.includes('\0')) return text.split('\0').filter(Boolean);
  // A list saved on Windows has a mark and returns, but a name may have them too.
  const lines = text
    .split('\n')
    .map((line) => (exists(line) ? line : line.replace(/^\ufeff|\r$/g, '')));
  return lines.filter(Boolean);
}

export async function filesOf(
  given: string[],
  flags: EditFlags,
  command: Command,
): Promise<string[]> {
  let files = given.filter((file) => file !== '-');
  const isUnnamed = given.length === 0 && flags.query === undefined;
  const isAsked = flags.stdin || flags.null || files.length < given.length;
  if (isAsked || (isUnnamed && !process.stdin.isTTY))
    files = files.concat(await pathsOnStdin(flags));
  if (isUnnamed && !isAsked && files.length === 0)
    throw new MetamineError('USAGE', 'no file is named; give files, --query, or paths on stdin');
  if (flags.query === undefined) return files;
  if (flags.query.trim() === '') throw new MetamineError('USAGE', 'the query is empty');
  const { find } = await import('../api/find.js');
  const count = files.length;
  const options = { ...locationOf(command), onNote: warn, isForEdit: true };
  for await (const { path } of find(flags.query, options)) files.push(path);
  if (files.length === count) warn('no file matches the query');
  return files;
}

/** A path as short as it is plain. */
export function shortPath(path: string): string {
  const short = relative('.', path) || '.';
  return short.startsWith('..') ? path : short;
}

function lineOf(path: string, { scribe, changes, paths }: FieldWrite): string {
  const values = Object.entries(changes).map(([field, value]) =>
    value === null ? `${field} removed` : `${field}=${[value].flat().join(',')}`,
  );
  const others = paths.filter((other) => other !== path).map(nameOf);
  const place = others.length > 0 ? `${scribe} (${others.join(', ')})` : scribe;
  return `${shortPath(path)}: ${values.join('  ') || 'restored'} -> ${place}`;
}

export function alsoChangedLines({ alsoChanged = [] }: Pick<FieldWrite, 'alsoChanged'>): string[] {
  return alsoChanged.map(({ tag, old, new: now }) => {
    if (old === null) return `  also added ${tag}: ${JSON.stringify(now)}`;
    if (now === null) return `  also removed ${tag}: was ${JSON.stringify(old)}`;
    return `  also changed ${tag}: was ${JSON.stringify(old)}, now ${JSON.stringify(now)}`;
  });
}

const XATTR_WARNING =
  'values written to xattr have no other copy, and cp, rsync -a and a save by another program drop them; to keep them in a file, use --to sidecar';

const isLostInCopies = (scribe: string): boolean =>
  BUILT_IN_SCRIBES.some((one) => one.name === scribe && one.isLostInCopies);

function leavesOnlyXattrs({ writes }: EditResult): boolean {
  const fieldsIn = (isXattr: boolean): string[] =>
    writes
      .filter(({ scribe }) => isLostInCopies(scribe) === isXattr)
      .flatMap(({ changes }) => Object.keys(changes).filter((field) => changes[field] !== null));
  return fieldsIn(true).some((field) => !fieldsIn(false).includes(field));
}

/** Prints a result as JSON or as lines, and its errors on stderr. */
async function report(
  result: { errors: MetamineError[] },
  lines: string[],
  json = false,
): Promise<void> {
  const errors = result.errors.map(({ code, message }) => ({ code, message }));
  await (json ? printJson({ ...result, errors }) : printLines(lines));
  for (const { message } of errors) warn(message);
  if (errors.length > 0) process.exitCode = 1;
}

export async function reportEdit(result: EditResult, json?: boolean): Promise<void> {
  const { path, writes, notes, errors } = result;
  const lines = writes.flatMap((write) => [lineOf(path, write), ...alsoChangedLines(write)]);
  if (writes.length + errors.length === 0) lines.push(`${shortPath(path)}: unchanged`);
  await report(result, lines, json);
  for (const note of notes) warn(`${path}: ${note}`);
}

export const arrow = ({ from, to }: { from: string; to: string }): string =>
  `${shortPath(from)} -> ${shortPath(to)}`;

export async function reportMove(result: MoveResult, json?: boolean): Promise<void> {
  const companions = result.companions.map(
    (one) => `  ${arrow(one)}${one.shared ? ' (copied)' : ''}`,
  );
  await report(result, result.moved ? [arrow(result), ...companions] : [], json);
  for (const path of result.leftBehind ?? [])
    warn(`${shortPath(path)} belongs to ${shortPath(result.from)}, and stays behind`);
}

export function editOptionsOf(flags: EditFlags, command: Command): EditOptions {
  let hasWarned = false;
  async function onResult(result: EditResult): Promise<void> {
    await reportEdit(result, flags.json);
    if (hasWarned || !leavesOnlyXattrs(result)) return;
    hasWarned = true;
    warn(XATTR_WARNING);
  }
  const { to, dryRun, keepMtime } = flags;
  return { ...writerOptionsOf(command), to, dryRun, keepMtime, onResult };
}
