import type { Stats } from 'node:fs';
import { childOf, stemOf } from '../fs/paths.js';
import type { CompanionRef } from '../mine/job.js';
import type { MinerSet } from '../mine/miner-set.js';
import type { CompanionRules } from '../model/companion-rules.js';
import { companionOf } from './folder-context.js';
import { isConfirmed } from './verdicts.js';

interface Claimant {
  miner: string;
  name: string;
}

export type StatusOf = (name: string) => Stats | undefined;
export type FoundCompanion = [companion: CompanionRef, stats: Stats, name: string];

function add(companionIndex: Map<string, Claimant[]>, key: string, claimant: Claimant): void {
  const known = companionIndex.get(key);
  if (known) known.push(claimant);
  else companionIndex.set(key, [claimant]);
}

/** Only regular files count: a link could lead anywhere. */
function lookAt(claimants: Claimant[], folder: string, statusOf: StatusOf): FoundCompanion[] {
  const found: FoundCompanion[] = [];
  for (const { miner, name } of claimants) {
    const stats = statusOf(name);
    if (stats?.isFile())
      found.push([companionOf(miner, childOf(folder, name), stats, false), stats, name]);
  }
  return found;
}

/** Which names of a listing would describe which others. Each name is asked about once. */
export class CompanionIndex {
  /** The names that look like companions, and so may not be files in their own right. */
  readonly possibleCompanions = new Set<string>();
  /** Those of them that only their content shows to be companions, with the rules that tell. */
  readonly doubtful = new Map<string, CompanionRules>();
  readonly #shared = new Map<string, Claimant[]>();
  readonly #byName = new Map<string, Claimant[]>();
  readonly #byStem = new Map<string, Claimant[]>();

  /** `shared` are the folder's companions of siblings, which `names` need not hold. */
  constructor(names: readonly string[], minerSet: MinerSet, shared: readonly string[] = []) {
    for (const { name: miner, miner: plugin, readsCompanions } of minerSet.miners) {
      if (!readsCompanions) continue;
      for (const name of names) {
        const described = plugin.describes?.(name);
        if (!described || 'folder' in described) continue;
        this.possibleCompanions.add(name);
        const claimant = { miner, name };
        if ('name' in described) add(this.#byName, described.name, claimant);
        if ('stem' in described) add(this.#byStem, described.stem, claimant);
      }
      if (plugin.companionRules) this.#match(miner, plugin.companionRules, names, shared);
    }
  }

  #match(
    miner: string,
    rules: CompanionRules,
    names: readonly string[],
    shared: readonly string[],
  ): void {
    const byKey = new Map<string, Claimant[]>();
    const doubtful = new Set<string>();
    let present: Set<string> | undefined;
    const file = (name: string, isShared: boolean): void => {
      const claim = rules.claimOf(name);
      if (!claim || isShared !== Boolean(claim.describesSiblings)) return;
      if (claim.yieldsTo && (present ??= new Set(names)).has(claim.yieldsTo)) return;
      if (claim.isDoubtful) doubtful.add(name);
      const claimant = { miner, name };
      for (const key of claim.keys) add(byKey, key, claimant);
      if (isShared) add(this.#shared, name, claimant);
    };
    const note = (name: string): void => {
      this.possibleCompanions.add(name);
      if (doubtful.has(name)) this.doubtful.set(name, rules);
    };
    for (const name of names) file(name, false);
    for (const name of shared) file(name, true);
    if (byKey.size === 0) return;
    for (const name of shared) note(name);
    const isClaimed = (key: string): boolean => byKey.has(key);
    for (const name of names) {
      for (const key of rules.keysOf(name, isClaimed)) {
        for (const claimant of byKey.get(key) ?? []) {
          add(this.#byName, name, claimant);
          note(claimant.name);
        }
      }
    }
  }

  /** Like `companionsOf`, with the doubtful ones unread. */
  candidatesOf(folder: string, name: string, statusOf: StatusOf): FoundCompanion[] {
    if (this.possibleCompanions.size === 0) return [];
    // Two sidecars of one stem must not take each other for their file.
    const ofStem = this.possibleCompanions.has(name) ? undefined : this.#byStem.get(stemOf(name));
    const claimants = new Set([...(this.#byName.get(name) ?? []), ...(ofStem ?? [])]);
    return lookAt(
      [...claimants].filter((claimant) => claimant.name !== name),
      folder,
      statusOf,
    );
  }

  /** The doubtful names, and those that they would describe. */
  namesInDoubt(): string[] {
    const described = [...this.#byName]
      .filter(([, claimants]) => claimants.some(({ name }) => this.doubtful.has(name)))
      .map(([name]) => name);
    return [...this.doubtful.keys(), ...described];
  }

  /** A shared companion as its siblings have it. */
  sharedAs(folder: string, name: string, statusOf: StatusOf): FoundCompanion[] {
    return lookAt(this.#shared.get(name) ?? [], folder, statusOf);
  }

  /** Whether a possible companion is one by its content, which is read only if it is doubtful. */
  isBorneOut(folder: string, name: string): boolean {
    const rules = this.doubtful.get(name);
    return !rules || isConfirmed(childOf(folder, name), rules);
  }

  /** The companions of the regular file `name`. */
  companionsOf(folder: string, name: string, statusOf: StatusOf): FoundCompanion[] {
    return this.candidatesOf(folder, name, statusOf).filter(([, , companion]) =>
      this.isBorneOut(folder, companion),
    );
  }
}
