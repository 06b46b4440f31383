/**
 * LMDB answers a damaged file with SIGBUS, not an exception. So a health note beside the file notes how
 * its last writer left it, and a file that differs is first read through by a process of its own.
 */
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { giveToFolderOwner } from '../../fs/owner.js';
import { codeOf, isSystemError, MetamineError, reasonOf } from '../../model/errors.js';

export const healthFileOf = (file: string): string => `${file}-seal`;

/** Signals that say nothing about the file. */
const FROM_OUTSIDE = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'];

/** A check for reading takes no lock, and so cannot vouch for the list of free pages that a writer needs. */
export type Access = 'read' | 'write';

function stateOf(file: string): string {
  const { ino, size, ctimeMs } = statSync(file);
  return `${ino}/${size}/${ctimeMs}`;
}

/** Notes the file's present state. While `writer` lives, readers expect it to change. */
export function noteHealth(file: string, writer = 0, access: Access = 'write'): void {
  try {
    // Overwritten in place, which also works on a full disk.
    const flag = (constants.O_WRONLY | constants.O_CREAT) as unknown as string;
    writeFileSync(healthFileOf(file), `${writer} ${stateOf(file)} ${access} `.padEnd(100), {
      flag,
      mode: 0o600,
    });
    giveToFolderOwner(healthFileOf(file));
  } catch (error) {
    // A note that cannot be written only costs the next reader a check.
    if (!isSystemError(error)) throw error;
  }
}

function isAsLeft(file: string, access: Access): boolean {
  try {
    const [writer, state = '', checked] = readFileSync(healthFileOf(file), 'latin1').split(' ');
    if (checked === 'read' && access === 'write') return false;
    if (state === stateOf(file)) return true;
    // A writer neither replaces nor shrinks its file.
    const [noted, now] = [state.split('/').map(Number), statSync(file)];
    const isGrowth = noted[0] === now.ino && now.size >= (noted[1] ?? Infinity);
    return isGrowth && Number(writer) > 0 && process.kill(Number(writer), 0);
  } catch (error) {
    // A damaged note may name a process id that Node itself refuses.
    if (!codeOf(error)) throw error;
    return false;
  }
}

/** Whether the file can be opened without the risk of a crash. */
export async function isSound(file: string, access: Access): Promise<boolean> {
  try {
    closeSync(openSync(file, 'r'));
  } catch (error) {
    throw new MetamineError('IO', `cannot read ${file}: ${reasonOf(error)}`, { cause: error });
  }
  if (isAsLeft(file, access)) return true;
  if (statSync(file).size === 0) return false;
  const key = `${access} ${stateOf(file)} ${file}`;
  const check = checks.get(key) ?? verify(file, access).finally(() => checks.delete(key));
  checks.set(key, check);
  return check;
}

/** The checks under way, which concurrent calls share. */
const checks = new Map<string, Promise<boolean>>();

async function verify(file: string, access: Access): Promise<boolean> {
  const { spawn } = await import('node:child_process');
  const script = createRequire(import.meta.url).resolve('#built/src/db/lmdb/verify-process.js');
  const child = spawn(process.execPath, [script, file, access], { stdio: 'ignore' });
  const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
  if (signal && FROM_OUTSIDE.includes(signal))
    throw new MetamineError('INTERRUPTED', `the check of ${file} was interrupted (${signal})`);
  // A writer may have left a better note meanwhile.
  if (code === 0 && !isAsLeft(file, access)) noteHealth(file, 0, access);
  return code === 0;
}
