import type { HistoryEntry, HistoryOptions } from '../undo/history.js';
import type { UndoOptions, UndoResult } from '../undo/undo.js';
import { callOnce, iterateOnce } from './one-shot.js';

/** The edits in the journal, newest first, with their old and new values. */
export function history(options: HistoryOptions = {}): AsyncGenerator<HistoryEntry> {
  return iterateOnce(options, (workspace) => workspace.history(options));
}

/**
 * Takes back the edit of a number, by default the last that is not undone yet, and makes the index
 * current. A value that was changed since stays, and is named in its result's `errors`.
 */
export function undo(number?: number, options: UndoOptions = {}): Promise<UndoResult> {
  return callOnce(options, (workspace) => workspace.undo(number, options));
}
