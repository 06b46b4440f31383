/** Seeded changes under the daemon, with the faults of real machines. Does the index drift, or grow? */
import { spawn, spawnSync } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import type { Bench, Figure } from './figure.js';

/** In a mount namespace of its own, the soak can mount as any user, and leaves nothing mounted. */
const UNSHARE = ['--map-root-user', '--mount'];

const soak: Bench = async (scratch) => {
  const { METAMINE_SOAK_CHANGES: changes = '1000000', METAMINE_SOAK_SEED: seed = '1' } =
    process.env;
  if (!/^[1-9]\d*$/.test(changes) || !/^\d+$/.test(seed))
    throw new Error('METAMINE_SOAK_CHANGES and METAMINE_SOAK_SEED must be whole numbers');
  if (spawnSync('unshare', [...UNSHARE, 'true']).status !== 0)
    throw new Error('the soak needs unshare, and the right to make a user namespace');
  const script = fileURLToPath(new URL('soak-process.js', import.meta.url));
  const child = spawn('unshare', [...UNSHARE, process.execPath, script, scratch, changes, seed], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const figures = await text(child.stdout);
  if (!figures) throw new Error('the soak did not come to its end');
  return JSON.parse(figures) as Figure[];
};

export default soak;
