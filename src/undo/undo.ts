/** Takes back one edit of the journal, and is itself an edit. */
import { indexEdits } from '../edit/fields.js';
import { indexMoves } from '../edit/move.js';
import type { MoveResult } from '../edit/mover.js';
import type { EditResult } from '../edit/result.js';
import { filesOfEdit } from '../journal/folder.js';
import type { EditCommand, Ending } from '../journal/format.js';
import { JournalWriter } from '../journal/writer.js';
import type { MinerSet } from '../mine/miner-set.js';
import type { OpenIndex } from '../workspace/open-index.js';
import type { Writer, WriterOptions } from '../workspace/writer.js';
import { chooseEdit } from './choose.js';
import type { WriteParts } from './fields.js';
import { LeftAlone } from './left-alone.js';
import { Undoer } from './undoer.js';

export interface UndoOptions extends WriterOptions {
  /** Gives the same results and changes nothing. */
  dryRun?: boolean;
  /** Called as each file is done, before the index is updated. */
  onResult?: (result: EditResult | MoveResult) => void | Promise<void>;
  /** Called after each file. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

export interface UndoResult {
  /** The edit that was taken back. */
  undone: number;
  command: EditCommand;
  /** One for each file whose values the edit wrote. A value that stays is in `errors`. */
  edits: EditResult[];
  /** One for each file or folder that had to move back. */
  moves: MoveResult[];
}

export interface UndoParts extends WriteParts {
  index: OpenIndex;
  writer: Writer;
  minerSet: MinerSet;
}

function endingOf({ edits, moves }: UndoResult): Ending {
  const errors = [...edits, ...moves].flatMap((result) => result.errors);
  if (errors.length === 0) return 'whole';
  return errors.every((error) => error instanceof LeftAlone) ? 'partial' : 'stopped';
}

export async function undo(
  parts: UndoParts,
  number: number | undefined,
  options: UndoOptions,
): Promise<UndoResult> {
  const { writer } = parts;
  const { edit, later } = await chooseEdit(writer.index, number);
  const journal = options.dryRun
    ? undefined
    : new JournalWriter(writer.index, { command: 'undo', undoes: edit.number });
  const job = new Undoer(parts, edit, later, options, journal);
  const { result } = job;
  let ending: Ending = 'stopped';
  try {
    await job.run();
    if (edit.damagedLines.length > 0) {
      const path = filesOfEdit(writer.index, edit.number).steps;
      const cause = `line ${edit.damagedLines.join(', ')} is damaged, and what it recorded stays`;
      const damage = { path, writes: [], notes: [], errors: [new LeftAlone(path, cause)] };
      result.edits.push(damage);
      await options.onResult?.(damage);
    }
    ending = endingOf(result);
    return result;
  } finally {
    journal?.close(ending);
    await indexMoves(writer, [...result.moves, ...job.backAlready], options);
    await indexEdits(writer, result.edits, options);
  }
}
