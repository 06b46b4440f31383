import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { text } from 'node:stream/consumers';
import { MetamineError, reasonOf } from '../../model/errors.js';

/** Signals that say nothing about the file. */
const FROM_OUTSIDE = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'];

/** How LMDB ends on a damaged page. A failed assertion aborts, but so does a lack of memory. */
const CRASHES = ['SIGBUS', 'SIGSEGV', 'SIGFPE', 'SIGABRT'];
const NO_MEMORY = /out of memory|bad_alloc|\bOOM\b|allocation failed/i;

/** Reads a whole file in a process of its own. Throws if that could not come to a finding. */
export async function readsWhole(file: string, access: string): Promise<boolean> {
  const unchecked = (cause: string): MetamineError =>
    new MetamineError('IO', `cannot check ${file}, which may well be sound: ${cause}`);
  const run = async (): Promise<[string, string, unknown[]]> => {
    const script = createRequire(import.meta.url).resolve('#built/src/db/lmdb/verify-process.js');
    const child = spawn(process.execPath, [script, file, access]);
    await once(child, 'spawn');
    return Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  };
  const [stdout, stderr, ending] = await run().catch((error: unknown) => {
    throw unchecked(`no process could be started for that: ${reasonOf(error)}`);
  });
  const [code, signal] = ending as [number | null, string | null];
  const said = stdout.trimEnd().split('\n').at(-1);
  if (said === 'sound' || said === 'damaged') return said === 'sound';
  if (signal && FROM_OUTSIDE.includes(signal))
    throw new MetamineError('INTERRUPTED', `the check of ${file} was interrupted (${signal})`);
  if (NO_MEMORY.test(stderr)) throw unchecked('the check ran out of memory; see ulimit -v');
  if (said === 'reading' && signal && CRASHES.includes(signal)) return false;
  if (said && said !== 'reading') throw unchecked(said);
  const complaint = /^\w*Error\b.*/m.exec(stderr)?.[0] ?? stderr.trim().split('\n')[0];
  throw unchecked(`the check ended with ${signal ?? `code ${code}`} ${complaint}`.trim());
}
