import { readEdits } from '../journal/reader.js';
import type { RecordedEdit, RecordedStep } from '../journal/reader.js';
import { MetamineError } from '../model/errors.js';

function refuseUnfit({ number, ending, undoneBy }: RecordedEdit): void {
  if (ending === 'running')
    throw new MetamineError('CONFLICT', `edit ${number} is still running; wait for it, or stop it`);
  if (undoneBy?.ending === 'whole') {
    const remedy = `to make it again, undo ${undoneBy.number}`;
    throw new MetamineError('CONFLICT', `edit ${number} is undone already; ${remedy}`);
  }
}

/**
 * The edit of a number, or else the last that is neither an undo nor undone, so that one undo after
 * another goes further back. `later` has the steps of all edits since, earliest first.
 */
export async function chooseEdit(
  index: string,
  wanted: number | undefined,
): Promise<{ edit: RecordedEdit; later: RecordedStep[] }> {
  if (wanted !== undefined && !(Number.isSafeInteger(wanted) && wanted > 0))
    throw new MetamineError('USAGE', `${wanted} is not the number of an edit`);
  const later: RecordedStep[][] = [];
  for await (const edit of readEdits(index)) {
    if (wanted === undefined ? edit.command !== 'undo' && !edit.undoneBy : edit.number === wanted) {
      refuseUnfit(edit);
      return { edit, later: later.reverse().flat() };
    }
    later.push(edit.steps);
  }
  const cause =
    wanted === undefined ? 'there is nothing to undo' : `the journal has no edit ${wanted}`;
  throw new MetamineError('NOT_FOUND', `${cause}; see: metamine history`);
}
