/** Takes back the steps of one edit, the last first, each under the lock of its folders. */
import { inFolders } from '../edit/folder-lock.js';
import { Mover } from '../edit/mover.js';
import type { MoveResult } from '../edit/mover.js';
import { faultAt } from '../edit/result.js';
import type { EditResult } from '../edit/result.js';
import { statusOf } from '../fs/listing.js';
import { folderOf } from '../fs/paths.js';
import { filesOfEdit } from '../journal/folder.js';
import type { RecordedEdit, RecordedMove, RecordedStep, RecordedWrite } from '../journal/reader.js';
import type { JournalWriter } from '../journal/writer.js';
import { MetamineError } from '../model/errors.js';
import { LeftAlone } from './left-alone.js';
import { remakeSourceFolder, undoMove, withFoldersFollowed } from './moves.js';
import type { UndoOptions, UndoParts, UndoResult } from './undo.js';
import { Whereabouts } from './whereabouts.js';
import { WriteUndoer } from './writes.js';

/** The undoing of one file. */
interface Task {
  folders: string[];
  run(): Promise<EditResult | MoveResult | undefined>;
  /** The result if its folders cannot be locked. */
  fail(error: unknown): EditResult | MoveResult;
}

/** Other edits in a folder wait for as long as one batch takes. */
const BATCH_MILLISECONDS = 1000;

/** Latest first, with the writes to one file together. */
function groupsOf(steps: readonly RecordedStep[]): (RecordedMove | RecordedWrite[])[] {
  const groups: (RecordedMove | RecordedWrite[])[] = [];
  for (const step of steps.toReversed()) {
    const last = groups.at(-1);
    if (step.kind === 'move') groups.push(step);
    else if (Array.isArray(last) && last[0]?.path === step.path) last.push(step);
    else groups.push([step]);
  }
  return groups;
}

export class Undoer {
  readonly result: UndoResult;
  /** Moves that a killed undo may have made without telling the index. */
  readonly backAlready: MoveResult[] = [];
  readonly #edit: RecordedEdit;
  readonly #whereabouts: Whereabouts;
  readonly #options: UndoOptions;
  readonly #writes: WriteUndoer;
  readonly #mover: Mover;

  constructor(
    parts: UndoParts,
    edit: RecordedEdit,
    later: RecordedStep[],
    options: UndoOptions,
    journal?: JournalWriter,
  ) {
    const writing = { dryRun: options.dryRun, journal };
    this.result = { undone: edit.number, command: edit.command, edits: [], moves: [] };
    this.#edit = edit;
    this.#whereabouts = new Whereabouts(parts.index, later);
    this.#options = { ...options, index: parts.index.folder };
    this.#writes = new WriteUndoer(
      parts,
      filesOfEdit(parts.index.folder, edit.number).bytes,
      writing,
    );
    this.#mover = new Mover(parts.minerSet, writing);
  }

  async #writeTask(steps: RecordedWrite[]): Promise<Task> {
    const [{ path: recorded = '', file: before, done } = {}] = steps;
    const file = done?.file ?? before;
    const path = file ? await this.#whereabouts.find(recorded, file) : recorded;
    const result: EditResult = { path: path ?? recorded, writes: [], notes: [], errors: [] };
    const fail = (error: unknown): EditResult => ({
      ...result,
      errors: [faultAt(result.path, error)],
    });
    if (path === undefined) {
      const cause = 'no such file; if it was moved, scan its new folder and undo again';
      return {
        folders: [],
        fail,
        run: () => Promise.resolve(fail(new MetamineError('NOT_FOUND', cause))),
      };
    }
    const folders = [statusOf(path)?.isDirectory() ? path : folderOf(path)];
    return { folders, fail, run: () => this.#writes.undo(steps, result).then(() => result) };
  }

  async #moveTask(recorded: RecordedMove): Promise<Task> {
    const { dryRun } = this.#options;
    const step = withFoldersFollowed(recorded, this.#whereabouts);
    const result: MoveResult = {
      from: step.to,
      to: step.from,
      moved: false,
      companions: [],
      errors: [],
    };
    const fail = (error: unknown): MoveResult => ({
      ...result,
      errors: [error instanceof LeftAlone ? error : faultAt(step.to, error)],
    });
    const found = await this.#whereabouts.find(recorded.to, step.done?.file ?? step.file);
    const run = async (): Promise<MoveResult | undefined> => {
      const time = Date.parse(this.#edit.time);
      if (await undoMove(step, result, { mover: this.#mover, found, time, dryRun })) return result;
      this.backAlready.push({ ...result, moved: true });
      return undefined;
    };
    if (found === step.to && !dryRun) await remakeSourceFolder(step);
    const folders = [step.from, step.to].map(folderOf).filter(statusOf);
    return { folders, fail, run: () => run().catch(fail) };
  }

  async #taskOf(group: RecordedMove | RecordedWrite[]): Promise<Task> {
    try {
      return await (Array.isArray(group) ? this.#writeTask(group) : this.#moveTask(group));
    } catch (error) {
      const path = Array.isArray(group) ? (group[0]?.path ?? '') : group.to;
      const result = { path, writes: [], notes: [], errors: [faultAt(path, error)] };
      return { folders: [], fail: () => result, run: () => Promise.resolve(result) };
    }
  }

  async run(): Promise<void> {
    const { signal, onResult, onProgress } = this.#options;
    const groups = groupsOf(this.#edit.steps);
    let done = 0;
    const nextTask = async (): Promise<Task | undefined> => {
      const group = groups[done];
      return group && this.#taskOf(group);
    };
    let task = await nextTask();
    const finish = async (result: EditResult | MoveResult | undefined): Promise<void> => {
      if (result && 'moved' in result) this.result.moves.push(result);
      else if (result) this.result.edits.push(result);
      if (result) await onResult?.(result);
      done++;
      onProgress?.({ done, total: groups.length });
      task = await nextTask();
    };
    while (task) {
      signal?.throwIfAborted();
      const first: Task = task;
      let isLocked = false;
      await inFolders(first.folders, this.#options, async () => {
        isLocked = true;
        this.#mover.companionMoves.refresh();
        const deadline = Date.now() + BATCH_MILLISECONDS;
        while (task?.folders.join('\0') === first.folders.join('\0')) {
          await finish(await task.run());
          if (signal?.aborted || Date.now() > deadline) return;
        }
      }).catch((error: unknown) => {
        signal?.throwIfAborted();
        if (isLocked) throw error;
        return finish(first.fail(error));
      });
    }
  }
}
