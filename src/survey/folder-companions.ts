import { familyOf, groupByFamily } from '../fs/families.js';
import type { MinerSet } from '../mine/miner-set.js';
import { CompanionIndex } from './companion-index.js';
import type { FoundCompanion, StatusOf } from './companion-index.js';
import { sharedCompanionsIn } from './shared-companions.js';

/** The companions in one folder, for commands that ask about one file after another. */
export class FolderCompanions {
  /** Those that describe their siblings, whatever these are called. */
  readonly shared: string[];
  readonly #folder: string;
  readonly #minerSet: MinerSet;
  readonly #statusOf: StatusOf;
  readonly #families: Map<string, string[]>;
  readonly #indexes = new Map<string, CompanionIndex>();

  constructor(folder: string, names: string[], minerSet: MinerSet, statusOf: StatusOf) {
    this.shared = sharedCompanionsIn(names, minerSet);
    this.#folder = folder;
    this.#minerSet = minerSet;
    this.#statusOf = statusOf;
    this.#families = groupByFamily(names.toSorted());
  }

  familyOf(name: string): string[] {
    return this.#families.get(familyOf(name)) ?? [];
  }

  #indexOf(name: string): CompanionIndex {
    const family = familyOf(name);
    const index =
      this.#indexes.get(family) ??
      new CompanionIndex(this.familyOf(name), this.#minerSet, this.shared);
    this.#indexes.set(family, index);
    return index;
  }

  companionsOf(name: string): FoundCompanion[] {
    return this.#indexOf(name).companionsOf(this.#folder, name, this.#statusOf);
  }

  /** Whether a file is one of `shared` by its content too. */
  isShared(name: string): boolean {
    const isFile = this.shared.includes(name) && this.#statusOf(name)?.isFile() === true;
    return isFile && this.#indexOf(name).isBorneOut(this.#folder, name);
  }

  /** The first regular file of its family that has this companion, leaving `except` aside. */
  ownerOf(companion: string, except?: string): string | undefined {
    const index = this.#indexOf(companion);
    if (!index.possibleCompanions.has(companion)) return undefined;
    const onlyIt: StatusOf = (name) => (name === companion ? this.#statusOf(name) : undefined);
    return this.familyOf(companion).find(
      (other) =>
        other !== except &&
        index.companionsOf(this.#folder, other, onlyIt).length > 0 &&
        this.#statusOf(other)?.isFile(),
    );
  }
}
