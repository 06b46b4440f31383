import type { MinerCache } from '../db/entry.js';
import type { SourceFields } from '../model/merge.js';
import type { MinerInfo } from './job.js';

/** What each source offers for a file, ready to be merged. */
export function sourceFieldsOf(
  results: MinerCache['miners'],
  miners: readonly MinerInfo[],
): SourceFields[] {
  const offers: SourceFields[] = [];
  for (const { name: miner, priority, inheritedPriority } of miners) {
    const [, fields, inherited] = results[miner] ?? [];
    if (fields) offers.push({ miner, priority, fields });
    if (inherited)
      offers.push({ miner, priority: inheritedPriority, fields: inherited, inherited: true });
  }
  return offers;
}
