/** Runs and measures programs from outside. The memory figures need Linux. */
import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { packageFile } from '../src/config/package.js';

/** The command line of metamine with an index, and with no config unless `args` name one. */
export function metamine(index: string, ...args: string[]): string[] {
  return [
    'env',
    `XDG_CONFIG_HOME=${index}`,
    process.execPath,
    packageFile('dist/src/cli/launch.cjs'),
    '--index',
    index,
    ...args,
  ];
}

export function launch([program = '', ...args]: readonly string[]): ChildProcess {
  return spawn(program, args, { stdio: 'ignore' });
}

/** A line of a process's status, such as `RssAnon`, in MB; 0 once it has ended. */
export function memoryOf(child: ChildProcess, kind: string): number {
  try {
    return (
      Number(
        new RegExp(`${kind}:\\s*(\\d+)`).exec(
          readFileSync(`/proc/${child.pid}/status`, 'latin1'),
        )?.[1] ?? 0,
      ) / 1024
    );
  } catch {
    return 0;
  }
}

/** Runs commands side by side, and gives the seconds until the last has ended. */
export async function timed(...commands: string[][]): Promise<number> {
  const started = performance.now();
  await Promise.all(commands.map((command) => ended(launch(command))));
  return (performance.now() - started) / 1000;
}

async function ended(child: ChildProcess): Promise<void> {
  const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
  // ExifTool ends with 1 if any file had a fault.
  const tolerated = child.spawnargs.includes('-fast') ? 1 : 0;
  if (code === null || code > tolerated)
    throw new Error(`${child.spawnargs.join(' ')} ended with ${code ?? signal}`);
}

/** Runs a command, and gives its time and the peak of one kind of its memory in MB, sampled every 20 ms. */
export async function observed(
  command: string[],
  kind = 'RssAnon',
): Promise<{ seconds: number; memory: number }> {
  const started = performance.now();
  const child = launch(command);
  let memory = 0;
  const timer = setInterval(() => (memory = Math.max(memory, memoryOf(child, kind))), 20);
  await ended(child).finally(() => clearInterval(timer));
  return { seconds: (performance.now() - started) / 1000, memory };
}
