import type { WorkspaceParts } from '../../api/workspace-parts.js';
import { readEdits } from '../../journal/reader.js';
import { undo } from '../../undo/undo.js';
import type { EditAnswer, UndoRequest } from '../messages.js';
import { EditTally } from './edit-tally.js';
import type { Running } from './protocol.js';

async function numberOfUndo(index: string, undone: number): Promise<number | undefined> {
  for await (const { number, undoes } of readEdits(index)) {
    if (undoes === undone) return number;
    if (number <= undone) break;
  }
  return undefined;
}

export async function undoEdit(
  parts: WorkspaceParts,
  { edit, dryRun }: UndoRequest,
  { signal, report }: Running,
): Promise<EditAnswer> {
  const tally = new EditTally(0, report);
  const { undone } = await undo(await parts.forUndo(), edit, {
    dryRun,
    signal,
    onProgress: ({ total }) => (tally.answer.total = total),
    async onResult(result) {
      if ('path' in result) return tally.add(result, await parts.index.idOf(result.path));
      const { from, to, moved, errors } = result;
      const notes = moved ? [`moved back from ${from}`] : [];
      tally.add({ path: moved ? to : from, writes: [], notes, errors }, undefined, moved);
    },
  });
  return {
    edit: dryRun ? undefined : await numberOfUndo(parts.index.folder, undone),
    ...tally.answer,
  };
}
