import { indexFolderOf } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import { statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { setupOf } from '../indexer/setup.js';
import { loadMinerSet } from '../mine/miner-set.js';
import { isSystemError, MetamineError } from '../model/errors.js';
import { updateIndex } from '../workspace/update.js';
import type { WriterOptions } from '../workspace/writer.js';
import { inFolders } from './folder-lock.js';
import { follow } from './listing.js';
import { Mover } from './mover.js';
import type { MoveResult } from './mover.js';
import { faultAt } from './result.js';

export interface MoveOptions extends WriterOptions {
  /** Gives the same results and moves nothing. */
  dryRun?: boolean;
  /** Called as each source is done, before the index is updated. */
  onResult?: (result: MoveResult) => void | Promise<void>;
}

/** A path with the links of its folder resolved. A link itself is moved, not its target. */
function placeOf(given: string): string {
  const path = expandPath(given);
  return path === '/' ? path : childOf(realPathOf(folderOf(path)), nameOf(path));
}

async function moveAll(pairs: [string, string][], options: MoveOptions): Promise<MoveResult[]> {
  const config = await loadConfig(options);
  const mover = new Mover(
    await loadMinerSet(setupOf(config, indexFolderOf(options))),
    options.dryRun,
  );
  const results: MoveResult[] = [];
  // `mv * DEST` names the visible sidecars too.
  const wentAlong = new Set<string>();
  const left = pairs.toReversed();

  async function moveNext(work: (result: MoveResult) => Promise<void>): Promise<void> {
    const [from = '', to = ''] = left.pop() ?? [];
    if (wentAlong.has(from)) return;
    const result: MoveResult = { from, to, moved: false, companions: [], errors: [] };
    results.push(result);
    // A system error may be the destination's fault as well as the source's.
    await work(result).catch((error: unknown) =>
      result.errors.push(faultAt(isSystemError(error) ? `${from} -> ${to}` : from, error)),
    );
    for (const companion of result.companions) wentAlong.add(companion.from);
    await options.onResult?.(result);
  }

  try {
    for (let next; (next = left.at(-1));) {
      options.signal?.throwIfAborted();
      const folders = next.map(folderOf);
      const isNear = (): boolean =>
        left.at(-1)?.every((path, at) => folderOf(path) === folders[at]) ?? false;
      let isLocked = false;
      await inFolders(folders, options, async () => {
        isLocked = true;
        mover.companionMoves.refresh();
        while (isNear() && !options.signal?.aborted) await moveNext((result) => mover.move(result));
      }).catch((error: Error) => {
        options.signal?.throwIfAborted();
        if (isLocked) throw error;
        return moveNext(() => Promise.reject(error));
      });
    }
    return results;
  } finally {
    const moves = results.filter(({ moved }) => moved).map(({ from, to }) => ({ from, to }));
    const companions = results.flatMap((result) =>
      result.companions.flatMap(({ from, to }) => [from, to]),
    );
    const signal = options.signal?.aborted ? undefined : options.signal;
    if (!options.dryRun && moves.length > 0)
      await updateIndex(companions, { ...options, moves, signal });
  }
}

/**
 * Moves files or folders into the folder `destination`, or one of them to that new path. Sidecars,
 * attribute files, extended attributes and ids go along, and nothing is overwritten. What goes wrong
 * with one source is in its result's `errors`.
 */
export async function move(
  sources: string | readonly string[],
  destination: string,
  options: MoveOptions = {},
): Promise<MoveResult[]> {
  const paths = [...new Set([sources].flat().map(placeOf))];
  const target = placeOf(destination);
  if ((await follow(target))?.isDirectory()) {
    const folder = realPathOf(target);
    return moveAll(
      paths.map((path) => [path, childOf(folder, nameOf(path))]),
      options,
    );
  }
  const [only = ''] = paths;
  const needsFolder =
    paths.length !== 1 || (destination.endsWith('/') && !statusOf(only)?.isDirectory());
  const folder = needsFolder ? target : folderOf(target);
  if (!(await follow(folder))?.isDirectory())
    throw new MetamineError('NOT_FOUND', `${folder} is not a folder; make it first`);
  return moveAll([[only, target]], options);
}

/** Gives a file or folder a new name in its folder, as `move` does, and gives its new path. */
export async function rename(
  file: string,
  name: string,
  options: MoveOptions = {},
): Promise<string> {
  if (/^\.{0,2}$|[/\\\0]/.test(name))
    throw new MetamineError(
      'USAGE',
      `${JSON.stringify(name)} is no file name; to leave the folder, use move`,
    );
  const from = placeOf(file);
  const to = childOf(folderOf(from), name);
  const [error] = (await moveAll([[from, to]], options)).flatMap(({ errors }) => errors);
  if (error) throw error;
  return to;
}
