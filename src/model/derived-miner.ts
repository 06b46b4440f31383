import type { Fields, FieldTypes } from './fields.js';
import type { MinedFile, Miner, MinerFactory, MinerResult } from './miner.js';

/**
 * A built-in that works from a file's name and from what the miners before it found. It opens
 * nothing, so it runs whenever a record is made, and its result is never stale.
 */
export interface DerivedMiner extends Miner {
  derive(
    file: Pick<MinedFile, 'name' | 'mime'>,
    fields: Fields,
    types: FieldTypes,
  ): MinerResult | undefined | Promise<MinerResult | undefined>;
}

export function defineDerivedMiner(miner: Omit<DerivedMiner, 'accepts' | 'mine'>): MinerFactory {
  return () => ({ ...miner, accepts: () => false, mine: () => undefined });
}
