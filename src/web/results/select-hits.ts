import { counted } from '../format/values.js';
import { notice, reportFault } from '../state/notice.js';
import { selection } from '../state/selected.js';
import { NONE, withFiles } from '../state/selection.js';
import type { HitList } from './hit-list.js';

/** Each file of a range has to be fetched, for its id. */
const LONGEST_RANGE = 10_000;

/** Adds the hits between two places to the selection, both included. */
export async function selectRange(list: HitList, from: number, to: number): Promise<void> {
  if (Math.abs(to - from) >= LONGEST_RANGE) {
    const text = `A range may have ${counted(LONGEST_RANGE, 'file')}. For more, narrow the search and select all.`;
    return notice.set({ text, isFault: true });
  }
  const before = selection.value;
  try {
    const hits = await list.between(Math.min(from, to), Math.max(from, to));
    const wasCleared = selection.value === NONE && before !== NONE;
    if (wasCleared || list.signal.aborted) return;
    const records = hits.map(({ record }) => record);
    selection.set(withFiles(selection.value, records, true));
  } catch (error) {
    if (!list.signal.aborted) reportFault(error);
  }
}
