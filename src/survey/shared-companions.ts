/** The companions that describe files of any name in their folder, as a Calibre book's `metadata.opf`. */
import type { MinerSet } from '../mine/miner-set.js';

/** Those among all names of a folder. One that has no file to describe is an ordinary file. */
export function sharedCompanionsIn(names: readonly string[], { miners }: MinerSet): string[] {
  const shared: string[] = [];
  for (const { miner } of miners) {
    const rules = miner.companionRules;
    if (!rules) continue;
    for (const name of names) {
      if (!rules.mayDescribeSiblings(name)) continue;
      const keys = rules.claimOf(name)?.keys ?? [];
      const isClaimed = (key: string): boolean => keys.includes(key);
      if (names.some((other) => rules.keysOf(other, isClaimed).length > 0)) shared.push(name);
    }
  }
  return shared.sort();
}

/** Whether any file of this name would describe its siblings, if it had some. */
export const mayBeShared = (name: string, { miners }: MinerSet): boolean =>
  miners.some(({ miner }) => miner.companionRules?.mayDescribeSiblings(name));
