/** Setting and removing fields, whatever the format. */
import { loadConfig } from '../config/load.js';
import { MetamineError } from '../model/errors.js';
import { standardName, typeOf } from '../model/fields.js';
import type { Fields } from '../model/fields.js';
import type { EditOptions } from './editor.js';
import { parseEdits } from './request.js';
import type { Assignments, Edit, Request } from './request.js';
import type { EditResult } from './result.js';

type Files = string | Iterable<string>;

async function edit(files: Files, request: Request, options: EditOptions): Promise<EditResult[]> {
  const { editFiles } = await import('./editor.js');
  return editFiles(files, request, options);
}

/**
 * Writes fields to files or folders, and makes the index current. A name or value that is not valid
 * throws before anything is written; what goes wrong with one file is in its result's `errors`.
 */
export async function setFields(
  files: Files,
  assignments: Assignments,
  options: EditOptions = {},
): Promise<EditResult[]> {
  const edits = parseEdits(assignments, await loadConfig(options));
  if (edits.size === 0) throw new MetamineError('USAGE', 'no field is named');
  return edit(files, () => edits, options);
}

/** Removes fields from every place of the files that holds them, or only from the place `to`. */
export function unsetFields(
  files: Files,
  fields: string | readonly string[],
  options: EditOptions = {},
): Promise<EditResult[]> {
  const names = typeof fields === 'string' ? [fields] : fields;
  return setFields(files, Object.fromEntries(names.map((name) => [name, null])), options);
}

/** Makes `fields` all that the files say of themselves: every other field that can go is removed. */
export async function replaceFields(
  files: Files,
  fields: Readonly<Fields>,
  options: EditOptions = {},
): Promise<EditResult[]> {
  const config = await loadConfig(options);
  const values = Object.entries(fields).map(([key, value = null]) => {
    const isList = typeOf(standardName(key, config.fields), config.fields) === 'multi';
    return [key, isList && typeof value === 'string' ? `=${value}` : value] as const;
  });
  const edits = parseEdits(Object.fromEntries(values), config);
  const removal: Edit = { kind: 'unset', blank: false };
  const request: Request = (held) =>
    new Map([...held.map((field) => [field, removal] as const), ...edits]);
  return edit(files, request, options);
}
