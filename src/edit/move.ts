import { statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { asOneEdit } from '../journal/writer.js';
import type { JournalWriter } from '../journal/writer.js';
import type { MinerSet } from '../mine/miner-set.js';
import { isSystemError, MetamineError } from '../model/errors.js';
import type { Writer, WriterOptions } from '../workspace/writer.js';
import { inFolders } from './folder-lock.js';
import { follow } from './follow.js';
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

/** Makes the index current after moves, also those that were made before an interruption. */
export async function indexMoves(
  writer: Writer,
  results: readonly MoveResult[],
  options: MoveOptions,
): Promise<void> {
  const moves = results.filter(({ moved }) => moved).map(({ from, to }) => ({ from, to }));
  const companions = results.flatMap((result) =>
    result.companions.flatMap(({ from, to }) => [from, to]),
  );
  const signal = options.signal?.aborted ? undefined : options.signal;
  if (!options.dryRun && moves.length > 0)
    await writer.update(companions, { ...options, moves, signal });
}

function moveAll(
  writer: Writer,
  minerSet: MinerSet,
  pairs: [string, string][],
  options: MoveOptions,
): Promise<MoveResult[]> {
  return asOneEdit(writer.index, 'mv', options, (journal) =>
    moveEach(writer, minerSet, pairs, options, journal),
  );
}

async function moveEach(
  writer: Writer,
  minerSet: MinerSet,
  pairs: [string, string][],
  options: MoveOptions,
  journal: JournalWriter | undefined,
): Promise<MoveResult[]> {
  const mover = new Mover(minerSet, { dryRun: options.dryRun, journal });
  const sources = new Set(pairs.map(([from]) => from));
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
    const partners = result.moved ? mover.companionMoves.partnersOf(from) : [];
    const leftBehind = partners.filter((partner) => !sources.has(partner));
    if (leftBehind.length > 0) result.leftBehind = leftBehind;
    await options.onResult?.(result);
  }

  try {
    for (let next; (next = left.at(-1));) {
      options.signal?.throwIfAborted();
      const folders = next.map(folderOf);
      const isNear = (): boolean =>
        left.at(-1)?.every((path, at) => folderOf(path) === folders[at]) ?? false;
      let isLocked = false;
      await inFolders(folders, { ...options, index: writer.index }, async () => {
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
    await indexMoves(writer, results, options);
  }
}

export async function move(
  writer: Writer,
  minerSet: MinerSet,
  sources: string | readonly string[],
  destination: string,
  options: MoveOptions,
): Promise<MoveResult[]> {
  const paths = [...new Set([sources].flat().map(placeOf))];
  const target = placeOf(destination);
  if ((await follow(target))?.isDirectory()) {
    const folder = realPathOf(target);
    return moveAll(
      writer,
      minerSet,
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
  return moveAll(writer, minerSet, [[only, target]], options);
}

export async function rename(
  writer: Writer,
  minerSet: MinerSet,
  file: string,
  name: string,
  options: MoveOptions,
): Promise<string> {
  if (/^\.{0,2}$|[/\\\0]/.test(name))
    throw new MetamineError(
      'USAGE',
      `${JSON.stringify(name)} is no file name; to leave the folder, use move`,
    );
  const from = placeOf(file);
  const to = childOf(folderOf(from), name);
  const [error] = (await moveAll(writer, minerSet, [[from, to]], options)).flatMap(
    ({ errors }) => errors,
  );
  if (error) throw error;
  return to;
}
