import type { Memo } from '../db/entry.js';
import type { Offer } from '../model/merge.js';
import type { MinerInfo } from './job.js';

/** What each source offers for a file, ready to be merged. */
export function offersOf(contributions: Memo['miners'], miners: readonly MinerInfo[]): Offer[] {
  const offers: Offer[] = [];
  for (const { name: miner, priority, inheritedPriority } of miners) {
    const [, fields, inherited] = contributions[miner] ?? [];
    if (fields) offers.push({ miner, priority, fields });
    if (inherited)
      offers.push({ miner, priority: inheritedPriority, fields: inherited, inherited: true });
  }
  return offers;
}
