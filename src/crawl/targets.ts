import { familyOf } from '../fs/families.js';
import { childOf, folderOf, isWithin, nameOf } from '../fs/paths.js';
import type { Roots } from './roots.js';

/** A folder with all below it, or only some names in it, each with its family and all below it. */
export interface Target {
  root: string;
  folder: string;
  names?: string[];
}

/** Groups paths by folder, leaves out those within another, and adds the roots below them. */
export function targetsOf(paths: readonly string[], roots: Roots): Target[] {
  const wanted = new Set(paths);
  const isCovered = (path: string, root: string): boolean =>
    path !== root && (wanted.has(folderOf(path)) || isCovered(folderOf(path), root));
  for (const root of roots.all)
    if (paths.some((path) => isWithin(root.path, path))) wanted.add(root.path);
  const targets: Target[] = [];
  const byFolder = new Map<string, string[]>();
  for (const path of wanted) {
    const root = roots.holding(path)?.path;
    if (root === undefined || isCovered(path, root)) continue;
    const folder = folderOf(path);
    const names = byFolder.get(folder);
    if (path === root) targets.push({ root, folder: root });
    else if (names) names.push(nameOf(path));
    else {
      const target = { root, folder, names: [nameOf(path)] };
      byFolder.set(folder, target.names);
      targets.push(target);
    }
  }
  return targets;
}

/**
 * What later passes have taken over from a pass. They see the disk later, so within their targets
 * whatever the earlier pass found is dropped, and passes never need to wait for each other.
 */
export class SupersededPaths {
  /** Whether anything was in fact left to a later pass. */
  used = false;
  readonly #trees = new Set<string>();
  readonly #families = new Map<string, Set<string>>();

  add({ folder, names }: Target): void {
    if (!names) return void this.#trees.add(folder);
    const families = this.#families.get(folder) ?? new Set();
    this.#families.set(folder, families);
    for (const name of names) {
      families.add(familyOf(name));
      this.#trees.add(childOf(folder, name));
    }
  }

  /** Whether a folder and all below it are ceded. */
  hasTree(folder: string): boolean {
    if (this.#trees.size === 0) return false;
    for (let path = folder; !this.#trees.has(path); path = folderOf(path))
      if (path === '/') return false;
    return (this.used = true);
  }

  hasFile(path: string): boolean {
    if (this.#trees.size === 0) return false;
    const folder = folderOf(path);
    if (this.#families.get(folder)?.has(familyOf(nameOf(path)))) return (this.used = true);
    return this.hasTree(folder);
  }

  /** Whether any file of a folder is ceded. */
  touches(folder: string): boolean {
    return this.#families.has(folder) || this.hasTree(folder);
  }
}
