/**
 * LMDB answers a damaged file with SIGBUS, not an exception. So a seal beside the file notes how
 * its last writer left it, and a file that differs is first read through by a process of its own.
 */
import { constants, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { codeOf } from '../../src/model/errors.js';

export const sealFileOf = (file: string): string => `${file}-seal`;

function stateOf(file: string): string {
  const { ino, size, ctimeMs } = statSync(file);
  return `${ino}/${size}/${ctimeMs}`;
}

/** Notes the file's present state. While `writer` lives, readers expect it to change. */
export function seal(file: string, writer = 0): void {
  try {
    // Overwritten in place, which also works on a full disk.
    const flag = (constants.O_WRONLY | constants.O_CREAT) as unknown as string;
    writeFileSync(sealFileOf(file), `${writer} ${stateOf(file)} `.padEnd(100), {
      flag,
      mode: 0o600,
    });
  } catch (error) {
    // A seal that cannot be written only costs the next reader a check.
    if (!codeOf(error)) throw error;
  }
}

function isSealed(file: string): boolean {
  try {
    const [writer, state] = readFileSync(sealFileOf(file), 'latin1').split(' ');
    return state === stateOf(file) || (Number(writer) > 0 && process.kill(Number(writer), 0));
  } catch (error) {
    if (!codeOf(error)) throw error;
    return false;
  }
}

/** Whether the file can be opened without the risk of a crash. */
export async function isSound(file: string): Promise<boolean> {
  if (isSealed(file)) return true;
  if (statSync(file).size === 0) return false;
  const { spawn } = await import('node:child_process');
  const script = createRequire(import.meta.url).resolve('#built/stores/lmdb/verify.js');
  const code = await new Promise((resolve, reject) => {
    spawn(process.execPath, [script, file], { stdio: 'ignore' })
      .on('exit', resolve)
      .on('error', reject);
  });
  if (code === 0) seal(file);
  return code === 0;
}
