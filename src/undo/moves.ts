/** Takes back one move, or as much of it as was made before a kill. */
import { mkdir, rm } from 'node:fs/promises';
import type { CompanionMove } from '../edit/companion-moves.js';
import type { Mover, MoveResult } from '../edit/mover.js';
import { md5Of } from '../edit/transfer.js';
import { regularFileAt, statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf, osPath } from '../fs/paths.js';
import type { RecordedMove } from '../journal/reader.js';
import { MetamineError } from '../model/errors.js';
import { LeftAlone } from './left-alone.js';
import { isAt } from './whereabouts.js';
import type { Whereabouts } from './whereabouts.js';

/** The step with its paths as they are now that later edits have moved folders above them. */
export function withFoldersFollowed(step: RecordedMove, whereabouts: Whereabouts): RecordedMove {
  const followed = (path: string): string =>
    childOf(whereabouts.movedTo(folderOf(path)), nameOf(path));
  const both = <Move extends { from: string; to: string }>(move: Move): Move => ({
    ...move,
    from: followed(move.from),
    to: followed(move.to),
  });
  return { ...both(step), companions: step.companions.map(both) };
}

/** Makes the old folder again if it was removed, but not in place of a drive that is away. */
export async function remakeSourceFolder({ from, device }: RecordedMove): Promise<void> {
  const folder = folderOf(from);
  let above = folder;
  while (!statusOf(above)) above = folderOf(above);
  if (above === folder) return;
  if (statusOf(above)?.dev !== device)
    throw new MetamineError('NOT_FOUND', `${folder} is gone; mount its drive, or make it first`);
  await mkdir(osPath(folder), { recursive: true });
}

/** A killed move leaves copies at the new place of what is still whole at the old. */
async function removeCopies(step: RecordedMove): Promise<void> {
  for (const { from, to } of [step, ...step.companions.filter(({ isNew }) => isNew)]) {
    const [original, copy] = [regularFileAt(from), regularFileAt(to)];
    if (!original || !copy || (original.ino === copy.ino && copy.nlink === 1)) continue;
    if ((await md5Of(from)) === (await md5Of(to))) await rm(osPath(to));
  }
}

export interface MoveUndoing {
  mover: Mover;
  /** Where the moved file is now, if that is known. */
  found: string | undefined;
  /** When the edit began, in epoch milliseconds. */
  time: number;
  dryRun?: boolean;
}

/** Gives false if there was nothing to move. The caller holds the locks of both folders. */
export async function undoMove(
  step: RecordedMove,
  result: MoveResult,
  { mover, found, time, dryRun }: MoveUndoing,
): Promise<boolean> {
  const { from, to } = step;
  if (!step.done && isAt(from, step.file)) {
    if (!dryRun) await removeCopies(step);
    if (!dryRun && statusOf(to))
      throw new LeftAlone(to, `it may be a copy of ${from} from a move that was cut short`);
    return false;
  }
  const isGone = !statusOf(to) || mover.companionMoves.gone.has(to);
  if (found === from || (isGone && mover.isTaken(from) && (found ?? to) === to)) return false;
  if (found !== undefined && found !== to)
    throw new LeftAlone(to, `it was moved again since, to ${found}, and stays there`);
  const recorded = step.companions.filter(
    (one) => regularFileAt(one.to) && !mover.companionMoves.gone.has(one.to),
  );
  await mover.move(result, (now): CompanionMove[] => {
    // One that lay at the new name before the move was never this file's.
    const gained = now.filter(
      (one) =>
        !recorded.some((old) => old.to === one.from) && (statusOf(one.from)?.ctimeMs ?? 0) >= time,
    );
    const isShared = (path: string): boolean => now.some((one) => one.from === path && one.shared);
    return [
      ...recorded.map((one) => ({ from: one.to, to: one.from, shared: isShared(one.to) })),
      ...gained,
    ];
  });
  return true;
}
