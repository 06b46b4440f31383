/** The sidecars and attribute files that go along with a file, and their new names. */
import { listNames, statusOf } from '../fs/listing.js';
import { baseNameOf, childOf, folderOf, nameOf, stemOf } from '../fs/paths.js';
import type { MinerSet } from '../mine/miner-set.js';
import { FIELD_NAME } from '../model/fields.js';
import { CompanionIndex } from '../survey/companion-index.js';

export interface CompanionMove {
  from: string;
  to: string;
  /** Whether another file has it too, so that it is copied rather than taken. */
  shared: boolean;
}

/** An editor's swap file is named like an attribute file. */
const SWAP = /^sw[a-p]$/;

/** Remembers the names of folders by family, as a large folder is too slow to list for each file. */
export class CompanionMoves {
  readonly #minerSet: MinerSet;
  readonly #folders = new Map<string, Map<string, string[]>>();
  /** What a dry run has moved. */
  readonly gone = new Set<string>();

  constructor(minerSet: MinerSet) {
    this.#minerSet = minerSet;
  }

  refresh(): void {
    this.#folders.clear();
  }

  #familyOf(folder: string, name: string): string[] {
    let families = this.#folders.get(folder);
    if (!families) {
      this.#folders.set(folder, (families = new Map<string, string[]>()));
      for (const other of listNames(folder)) {
        if (!families.get(baseNameOf(other))?.push(other)) families.set(baseNameOf(other), [other]);
      }
    }
    return (families.get(baseNameOf(name)) ?? []).filter((other) => {
      const path = childOf(folder, other);
      return !this.gone.has(path) && statusOf(path)?.isFile();
    });
  }

  of(from: string, to: string): CompanionMove[] {
    const [folder, name] = [folderOf(from), nameOf(from)];
    const family = this.#familyOf(folder, name);
    const companionIndex = new CompanionIndex(family, this.#minerSet);
    const claimedBy = (file: string): string[] =>
      companionIndex
        .companionsOf(folder, file, (one) => statusOf(childOf(folder, one)))
        .map(([, , one]) => one);
    const taken = new Set(family.filter((other) => other !== name).flatMap(claimedBy));
    // `writeAttribute` takes any name. Without an extension, `.NAME.X` could be anyone's file.
    const undeclared = family.filter((other) => {
      const attribute = other.startsWith(`.${name}.`) ? other.slice(name.length + 2) : '';
      return (
        name.includes('.') &&
        FIELD_NAME.test(attribute) &&
        !SWAP.test(attribute) &&
        !taken.has(other)
      );
    });
    return [...new Set([...claimedBy(name), ...undeclared])]
      .map((companion) => ({
        from: childOf(folder, companion),
        to: childOf(folderOf(to), renamed(companion, name, nameOf(to), this.#minerSet)),
        shared: taken.has(companion),
      }))
      .filter((move) => move.from !== move.to);
  }
}

/** A companion is called after its file's name, or else after its stem. */
function renamed(companion: string, name: string, newName: string, { miners }: MinerSet): string {
  const described = miners.flatMap(({ miner }) => miner.describes?.(companion) ?? []);
  const isByStem =
    described.length > 0 && !described.some((one) => 'name' in one && one.name === name);
  const [old, fresh] = isByStem ? [stemOf(name), stemOf(newName)] : [name, newName];
  const at = companion.indexOf(old, companion.startsWith(`.${old}`) ? 1 : 0);
  return at < 0 ? companion : companion.slice(0, at) + fresh + companion.slice(at + old.length);
}
