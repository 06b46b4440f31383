/** Settles the edits whose meaning depends on the file, or reaches beyond the field that they name. */
import { shown } from '../model/changes.js';
import { shiftDate } from '../text/shift-date.js';
import type { EditReport } from './edit-report.js';
import type { FixedEdit, ShiftEdit } from './plan.js';
import type { Edit, Edits } from './request.js';
import type { SourceValues } from './source-values.js';

/** Formats hold these two as one value. */
export const POSITION = ['latitude', 'longitude'];

/** Half a position still tells where someone was, so removing one half removes both. */
function withWholePosition(edits: Edits): ReadonlyMap<string, Edit | ShiftEdit> {
  const removal = POSITION.map((field) => edits.get(field)).find((edit) => edit?.kind === 'unset');
  if (!removal) return edits;
  return new Map([...POSITION.map((field): [string, Edit] => [field, removal]), ...edits]);
}

/** A shift becomes the date that it gives. One that gives none is reported, and left out. */
export function fixEdits(
  asked: Edits,
  sources: SourceValues,
  report: EditReport,
): { edits: Map<string, FixedEdit>; shiftedFrom: string | undefined } {
  const edits = new Map<string, FixedEdit>();
  let shiftedFrom: string | undefined;
  for (const [field, edit] of withWholePosition(asked)) {
    if (edit.kind !== 'shift') {
      edits.set(field, edit);
      continue;
    }
    const old = sources.valueOf(field) ?? sources.derived(field)?.value;
    const value = typeof old === 'string' && shiftDate(old, edit.seconds);
    if (!value) {
      const cause = old
        ? `${shown(old)} cannot be shifted by that much`
        : 'there is no date to shift';
      report.fail(field, cause, 'BAD_INPUT');
      continue;
    }
    edits.set(field, { kind: 'set', value });
    if (field === 'date') shiftedFrom = old;
  }
  return { edits, shiftedFrom };
}
