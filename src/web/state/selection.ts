/** Which of the matches are selected. */
import type { ChangeEvent } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';

export interface Selection {
  /** Whether all matches are selected. `listed` then has those that are not. */
  isAll: boolean;
  /** Paths by id. */
  listed: ReadonlyMap<number, string>;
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
  const kept = [...selection.listed].filter(([id, path]) => !removed.has(path) || changed.has(id));
  return kept.length === selection.listed.size
    ? selection
    : { isAll: selection.isAll, listed: new Map(kept) };
}
