/** Which of the matches are selected. */
import type { ChangeEvent } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';

export interface Selection {
  /** Whether all matches are selected. `listed` then has those that are not. */
  isAll: boolean;
  /** Paths by id. That of a file that was just renamed is not known. */
  listed: ReadonlyMap<number, string | undefined>;
}

type File = Pick<FileRecord, 'id' | 'path'>;

export const NONE: Selection = { isAll: false, listed: new Map() };
export const ALL: Selection = { isAll: true, listed: new Map() };

export const isSelected = ({ isAll, listed }: Selection, id: number): boolean =>
  isAll !== listed.has(id);

export const countOf = ({ isAll, listed }: Selection, total: number): number =>
  isAll ? Math.max(0, total - listed.size) : listed.size;

export function withFiles(selection: Selection, files: File[], selected: boolean): Selection {
  const listed = new Map(selection.listed);
  for (const { id, path } of files) {
    if (selected === selection.isAll) listed.delete(id);
    else listed.set(id, path);
  }
  return { isAll: selection.isAll, listed };
}

export const toggled = (selection: Selection, file: File): Selection =>
  withFiles(selection, [file], !isSelected(selection, file.id));

/** A renamed file is among the removed under its old path, and among the changed by its id. */
export function withoutRemoved(selection: Selection, change: ChangeEvent): Selection {
  const [removed, changed] = [new Set(change.removed), new Set(change.changed)];
  const gone = [...selection.listed].filter(([, path]) => path && removed.has(path));
  if (gone.length === 0) return selection;
  const listed = new Map(selection.listed);
  for (const [id] of gone) {
    if (changed.has(id)) listed.set(id, undefined);
    else listed.delete(id);
  }
  return { isAll: selection.isAll, listed };
}

/**
 * Of the listed files with these ids, keeps those among `matches`. A selected one must also have its
 * path, as an index that was built anew gives the ids to other files.
 */
export function keepMatching(selection: Selection, ids: number[], matches: File[]): Selection {
  const paths = new Map(matches.map(({ id, path }) => [id, path]));
  const listed = new Map(selection.listed);
  for (const id of ids.filter((one) => listed.has(one))) {
    const path = paths.get(id);
    if (path && (selection.isAll || (listed.get(id) ?? path) === path)) listed.set(id, path);
    else listed.delete(id);
  }
  return { isAll: selection.isAll, listed };
}
