import type { EditOptions } from '../edit/editor.js';
import type { Files } from '../edit/fields.js';
import type { Assignments } from '../edit/request.js';
import type { EditResult } from '../edit/result.js';
import type { Fields } from '../model/fields.js';
import { callOnce } from './one-shot.js';

/**
 * Writes fields to files or folders, and makes the index current. A name or value that is not valid
 * throws before anything is written; what goes wrong with one file is in its result's `errors`.
 */
export function setFields(
  files: Files,
  assignments: Assignments,
  options: EditOptions = {},
): Promise<EditResult[]> {
  return callOnce(options, (workspace) => workspace.setFields(files, assignments, options));
}

/** Removes fields from every place of the files that holds them, or only from the place `to`. */
export function unsetFields(
  files: Files,
  fields: string | readonly string[],
  options: EditOptions = {},
): Promise<EditResult[]> {
  return callOnce(options, (workspace) => workspace.unsetFields(files, fields, options));
}

/** Makes `fields` all that the files say of themselves: every other field that can go is removed. */
export function replaceFields(
  files: Files,
  fields: Readonly<Fields>,
  options: EditOptions = {},
): Promise<EditResult[]> {
  return callOnce(options, (workspace) => workspace.replaceFields(files, fields, options));
}
