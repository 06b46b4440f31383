import { constants } from 'node:fs';
import { access, link, rm } from 'node:fs/promises';
import { fingerprintOf } from '../fs/fingerprint.js';
import { statusOf } from '../fs/listing.js';
import { folderOf, isWithin, osPath } from '../fs/paths.js';
import { syncFolder } from '../fs/replace-file.js';
import type { JournalWriter } from '../journal/writer.js';
import type { MinerSet } from '../mine/miner-set.js';
import { MetamineError } from '../model/errors.js';
import { CompanionMoves } from './companion-moves.js';
import type { CompanionMove } from './companion-moves.js';
import type { Writing } from './companions.js';
import { alreadyThere, arrive, copyToFree, md5Of } from './transfer.js';

/** What happened to one source. Paths are absolute. */
export interface MoveResult {
  from: string;
  to: string;
  /** Whether it is at `to` now. It can be so with an error, if the original could not be removed. */
  moved: boolean;
  companions: CompanionMove[];
  /** The raw file or Live Photo half that belongs to it and was not moved. Absent if there is none. */
  leftBehind?: string[];
  errors: MetamineError[];
}

/** Moves one source at a time. The caller holds the locks of both folders. */
export class Mover {
  readonly companionMoves: CompanionMoves;
  readonly #dryRun: boolean;
  readonly #journal: JournalWriter | undefined;
  /** What a dry run has made, each with its source. */
  readonly #made = new Map<string, string>();

  constructor(minerSet: MinerSet, { dryRun = false, journal }: Writing) {
    this.companionMoves = new CompanionMoves(minerSet);
    this.#dryRun = dryRun;
    this.#journal = journal;
  }

  isTaken(path: string): boolean {
    return (
      this.#made.has(path) || (!this.companionMoves.gone.has(path) && statusOf(path) !== undefined)
    );
  }

  /** An earlier move, or one that was killed, may have brought the same companion already. */
  async #isThere({ from, to }: CompanionMove): Promise<boolean> {
    if (!this.isTaken(to)) return false;
    const there = this.#made.get(to) ?? to;
    const [found, own] = [statusOf(there), statusOf(from)];
    // Where letter case is ignored, or a folder is mounted twice, two paths name the one and only copy.
    const isItself =
      there === to && own?.nlink === 1 && found?.ino === own.ino && found.dev === own.dev;
    if (found?.isFile() && !isItself && (await md5Of(there)) === (await md5Of(from))) return true;
    throw alreadyThere(to);
  }

  /** `choose` has the last word on which companions go along, and on their names. */
  async move(result: MoveResult, choose = (found: CompanionMove[]) => found): Promise<void> {
    const { from, to } = result;
    const stats = this.companionMoves.gone.has(from) ? undefined : statusOf(from);
    if (!stats) throw new MetamineError('NOT_FOUND', 'no such file or folder');
    if (this.isTaken(to)) throw alreadyThere(to);
    if (isWithin(to, from)) throw new MetamineError('BAD_INPUT', 'it cannot be moved into itself');
    // An undo makes the folder again, but not in a dry run.
    for (const folder of [from, to].map(folderOf))
      if (!this.#dryRun || statusOf(folder)) await access(osPath(folder), constants.W_OK);
    const companions = stats.isFile() ? choose(this.companionMoves.of(from, to)) : [];
    const missing: CompanionMove[] = [];
    for (const companion of companions)
      if (!(await this.#isThere(companion))) missing.push(companion);
    if (this.#dryRun) {
      for (const move of [{ from, to, shared: false }, ...companions]) {
        this.#made.set(move.to, move.from);
        if (!move.shared) this.companionMoves.gone.add(move.from);
      }
      Object.assign(result, { moved: true, companions });
      return;
    }
    const work = async (): Promise<void> => {
      this.#journal?.commit();
      const finish = await this.#arriveWith(missing, from, to);
      this.#journal?.made();
      Object.assign(result, { moved: true, companions });
      await finish();
      for (const companion of companions) if (!companion.shared) await rm(osPath(companion.from));
      await syncFolder(folderOf(from));
    };
    const step = {
      ...({ kind: 'move', from, to, file: fingerprintOf(stats), device: stats.dev } as const),
      companions: companions.map((one) => ({ ...one, isNew: missing.includes(one) })),
    };
    await (this.#journal?.step(step, work) ?? work());
  }

  /** Companions are in both places while the file moves, so that it has them whenever it is killed. */
  async #arriveWith(
    companions: CompanionMove[],
    from: string,
    to: string,
  ): ReturnType<typeof arrive> {
    const made: string[] = [];
    try {
      for (const move of companions) {
        const copy = (): Promise<unknown> => copyToFree(move.from, move.to);
        await (move.shared ? copy() : link(osPath(move.from), osPath(move.to)).catch(copy));
        made.push(move.to);
      }
      if (made.length > 0) await syncFolder(folderOf(to));
      return await arrive(from, to);
    } catch (error) {
      for (const path of made) await rm(osPath(path), { force: true });
      throw error;
    }
  }
}
