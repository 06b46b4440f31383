/** The sidecars and attribute files that go along with a file, and their new names. */
import { listNames, statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf, stemOf } from '../fs/paths.js';
import { readSmallFile } from '../fs/small-file.js';
import type { MinerSet } from '../mine/miner-set.js';
import { FIELD_NAME } from '../model/fields.js';
import { FolderCompanions } from '../survey/folder-companions.js';
import { isRecipe, partnersOf, recipesOf } from './photo-relatives.js';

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
  readonly #folders = new Map<string, FolderCompanions>();
  /** What a dry run has moved. */
  readonly gone = new Set<string>();

  constructor(minerSet: MinerSet) {
    this.#minerSet = minerSet;
  }

  refresh(): void {
    this.#folders.clear();
  }

  #statusOf(folder: string, name: string): ReturnType<typeof statusOf> {
    const path = childOf(folder, name);
    return this.gone.has(path) ? undefined : statusOf(path);
  }

  #companionsIn(folder: string): FolderCompanions {
    // `a.jpg.pp3` does not share `a.jpg.xmp`, although that is named after its stem.
    const look = (name: string): ReturnType<typeof statusOf> =>
      isRecipe(name) ? undefined : this.#statusOf(folder, name);
    const known =
      this.#folders.get(folder) ??
      new FolderCompanions(folder, listNames(folder), this.#minerSet, look);
    this.#folders.set(folder, known);
    return known;
  }

  /** The regular files of a path's family that are there now. */
  #familyOf(path: string): string[] {
    const folder = folderOf(path);
    return this.#companionsIn(folder)
      .familyOf(nameOf(path))
      .filter((name) => this.#statusOf(folder, name)?.isFile());
  }

  partnersOf(path: string): string[] {
    return partnersOf(nameOf(path), this.#familyOf(path)).map((name) =>
      childOf(folderOf(path), name),
    );
  }

  of(from: string, to: string): CompanionMove[] {
    const [folder, name] = [folderOf(from), nameOf(from)];
    const inFolder = this.#companionsIn(folder);
    const isTaken = (companion: string): boolean => inFolder.ownerOf(companion, name) !== undefined;
    // What describes all of a folder stays with it.
    const claimed = inFolder
      .companionsOf(name)
      .map(([, , one]) => one)
      .filter((one) => !inFolder.shared.includes(one));
    // `writeAttribute` takes any name. Without an extension, `.NAME.X` could be anyone's file.
    const undeclared = inFolder.familyOf(name).filter((other) => {
      const attribute = other.startsWith(`.${name}.`) ? other.slice(name.length + 2) : '';
      return (
        name.includes('.') &&
        FIELD_NAME.test(attribute) &&
        !SWAP.test(attribute) &&
        this.#statusOf(folder, other)?.isFile() &&
        !isTaken(other)
      );
    });
    const companions = [...new Set([...claimed, ...undeclared])];
    const read = [...newNames(companions, from, nameOf(to), this.#minerSet)].map(
      ([one, newName]) => ({ name: one, newName, shared: isTaken(one) }),
    );
    const recipes = recipesOf(name, nameOf(to), this.#familyOf(from));
    return [...read, ...recipes.filter((one) => !companions.includes(one.name))]
      .map(({ name: companion, newName, shared }) => ({
        from: childOf(folder, companion),
        to: childOf(folderOf(to), newName),
        shared,
      }))
      .filter((move) => move.from !== move.to);
  }
}

/** The companions that go along with the file at `from`, each with its new name. */
function newNames(
  companions: string[],
  from: string,
  newName: string,
  minerSet: MinerSet,
): Map<string, string> {
  const name = nameOf(from);
  const names = new Map(companions.map((one) => [one, renamed(one, name, newName, minerSet)]));
  for (const { miner } of minerSet.miners) {
    const rules = miner.companionRules;
    const isDescribed = (one: string): boolean =>
      Object.values(miner.describes?.(one) ?? {}).some((it) => it === name || it === stemOf(name));
    const ruled = companions
      .filter((one) => rules?.claimOf(one) && !isDescribed(one))
      .map((one) => {
        const path = childOf(folderOf(from), one);
        return {
          name: one,
          path,
          inherited: false,
          read: (limit: number) => readSmallFile(path, limit),
        };
      });
    for (const one of ruled) names.delete(one.name);
    for (const [old, fresh] of rules?.renamed(ruled, name, newName) ?? []) names.set(old, fresh);
  }
  return names;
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
