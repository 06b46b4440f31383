import type { Stats } from 'node:fs';
import { childOf, stemOf } from '../fs/paths.js';
import type { CompanionRef } from '../mine/job.js';
import type { MinerSet } from '../mine/miner-set.js';
import { companionOf } from './folder-context.js';

interface Claim {
  miner: string;
  name: string;
}

function add(companionIndex: Map<string, Claim[]>, key: string, claim: Claim): void {
  const known = companionIndex.get(key);
  if (known) known.push(claim);
  else companionIndex.set(key, [claim]);
}

/** Which names of a listing would describe which others. Each name is asked about once. */
export class CompanionIndex {
  /** The names that look like companions, and so may not be files in their own right. */
  readonly possibleCompanions = new Set<string>();
  readonly #byName = new Map<string, Claim[]>();
  readonly #byStem = new Map<string, Claim[]>();

  constructor(names: readonly string[], minerSet: MinerSet) {
    for (const { name: miner, miner: plugin, readsCompanions } of minerSet.miners) {
      if (!readsCompanions) continue;
      for (const name of names) {
        const described = plugin.describes?.(name);
        if (!described || 'folder' in described) continue;
        this.possibleCompanions.add(name);
        const claim = { miner, name };
        if ('name' in described) add(this.#byName, described.name, claim);
        if ('stem' in described) add(this.#byStem, described.stem, claim);
      }
    }
  }

  /** The companions of the regular file `name`. Only regular files count: a link could lead anywhere. */
  companionsOf(
    folder: string,
    name: string,
    statusOf: (name: string) => Stats | undefined,
  ): [CompanionRef, Stats, string][] {
    if (this.possibleCompanions.size === 0) return [];
    // Two sidecars of one stem must not take each other for their file.
    const ofStem = this.possibleCompanions.has(name) ? undefined : this.#byStem.get(stemOf(name));
    const found: [CompanionRef, Stats, string][] = [];
    for (const claim of new Set([...(this.#byName.get(name) ?? []), ...(ofStem ?? [])])) {
      const stats = claim.name === name ? undefined : statusOf(claim.name);
      if (stats?.isFile())
        found.push([
          companionOf(claim.miner, childOf(folder, claim.name), stats, false),
          stats,
          claim.name,
        ]);
    }
    return found;
  }
}
