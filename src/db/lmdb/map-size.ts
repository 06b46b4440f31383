/** How much address space an LMDB file gets. Its map counts against `ulimit -v`, used or not. */
import { readFileSync, statSync } from 'node:fs';
import { limitOf } from '../../fs/process-limits.js';
import { MetamineError } from '../../model/errors.js';

const MB = 2 ** 20;

/** LMDB maps a file again when it outgrows its map, but keeps the old map too. */
const AMPLE = 2 ** 33;

function addressSpaceInUse(): number {
  return Number(/VmSize:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1]) * 1024;
}

/** Throws if the file does not fit. */
export function mapSizeOf(file: string): number {
  const limit = limitOf('address space');
  if (limit === Infinity) return AMPLE;
  const size = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  const [room, least] = [limit - addressSpaceInUse(), size + 8 * MB];
  if (room < least) {
    throw new MetamineError(
      'LIMIT',
      `cannot open ${file}: it needs ${Math.ceil((least - room) / MB)} MB more address space than ` +
        'this process may have; raise ulimit -v, or LimitAS of its unit',
    );
  }
  // The worker threads need room too.
  const wanted = Math.min(2 * size + 64 * MB, room / 2);
  return Math.floor(Math.max(least, wanted) / MB) * MB;
}
