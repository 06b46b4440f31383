import { setImmediate } from 'node:timers/promises';
import type { TreeReader } from '../db/reader.js';
import { childOf, folderOf, isWithin } from '../fs/paths.js';
import type { FolderWork, PassState } from './pass-state.js';
import type { Roots } from './roots.js';

/** Past this many, removals no longer wait for the end of the pass. A move then finds its record among the recently removed. */
const MOST_WAITING = 100_000;

const REMOVALS_PER_YIELD = 2000;

/** What a pass found gone. It is removed last, since much of it turns up again under another name. */
export class Removals {
  readonly #state: PassState;
  readonly #tree: TreeReader;
  readonly #roots: Roots;
  #files: [path: string, work: FolderWork][] = [];
  #trees: string[] = [];
  #written = 0;

  constructor(state: PassState, tree: TreeReader, roots: Roots) {
    this.#state = state;
    this.#tree = tree;
    this.#roots = roots;
  }

  get isFull(): boolean {
    return this.#files.length + this.#trees.length > MOST_WAITING;
  }

  addFile(path: string, work: FolderWork): void {
    work.begin();
    this.#files.push([path, work]);
  }

  addTree(folder: string): void {
    this.#trees.push(folder);
  }

  /** Asked as late as can be: a drive may be pulled in the middle of a pass. */
  async #isOffline(folder: string): Promise<boolean> {
    const offline = await this.#roots.offlineAbove(folder);
    if (offline) this.#state.offline.add(offline);
    return offline !== undefined;
  }

  #remove(path: string): Promise<void> | undefined {
    this.#state.write({ kind: 'remove', path });
    return ++this.#written % REMOVALS_PER_YIELD === 0
      ? setImmediate().then(() => this.#state.proceed())
      : undefined;
  }

  async apply(): Promise<void> {
    const [files, trees] = [this.#files, this.#trees];
    [this.#files, this.#trees] = [[], []];
    let last: { work: FolderWork; offline: boolean } | undefined;
    for (const [path, work] of files) {
      if (last?.work !== work) last = { work, offline: await this.#isOffline(folderOf(path)) };
      if (!last.offline) await this.#remove(path);
      work.end(!last.offline);
    }
    for (const tree of trees) if (!(await this.#isOffline(tree))) await this.removeTree(tree);
  }

  /** Removes every record below a folder, except in roots of their own. */
  async removeTree(top: string): Promise<void> {
    const spared = this.#roots.all.filter(({ path }) => path !== top && isWithin(path, top));
    const folders = [...this.#tree.folders(top)].filter(
      ([folder]) => !spared.some(({ path }) => isWithin(folder, path)),
    );
    for (const [folder, id] of folders.reverse()) {
      for (const [name] of this.#tree.filesIn(id)) await this.#remove(childOf(folder, name));
      this.#state.write({ kind: 'prune', folder });
    }
  }
}
