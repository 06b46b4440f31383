import { setFlagsFromString } from 'node:v8';

/**
 * A scan runs hundreds of parser functions for a few seconds in each worker. The V8 of Node 20 has
 * no middle tier, and spends over a quarter of that time optimising them; its parallel scavenger
 * spins on cores that the workers need. Flags differ between versions, so others keep their defaults.
 */
export function setV8Flags(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  setFlagsFromString('--interrupt-budget=150000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  setFlagsFromString('--no-parallel-scavenge');
}
