import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import type { CodeCache } from '../fs/code-cache.cjs';

let areSet = false;

/**
 * A scan runs hundreds of parser functions for a few seconds in each worker. The V8 of Node 20 has
 * no middle tier, and spends over a quarter of that time optimising them; its parallel scavenger
 * spins on cores that the workers need. Flags differ between versions, so others keep their defaults.
 *
 * Call this once the workers have started. Under other flags V8 refuses the bytecode that was made
 * before, and each thread would compile Node's own modules from their source.
 */
export function setV8Flags(): void {
  if (areSet || !process.versions.v8.startsWith('11.3.')) return;
  areSet = true;
  (createRequire(import.meta.url)('#built/src/fs/code-cache.cjs') as CodeCache).saveCodeCache();
  setFlagsFromString('--interrupt-budget=150000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  setFlagsFromString('--no-parallel-scavenge');
}
