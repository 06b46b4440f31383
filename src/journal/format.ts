/** The lines of an edit's journal file, each a JSON object. docs/undo.md describes them. */
import type { Fingerprint } from '../fs/fingerprint.js';
import type { FieldValue } from '../model/fields.js';
import type { FieldChanges, TagChange } from '../model/scribe.js';

export const JOURNAL_FORMAT = 1;

export type EditCommand = 'set' | 'unset' | 'mv' | 'import' | 'undo';

/** A field as a file showed it before and after an edit. Null is no value. */
export interface ValueChange {
  field: string;
  old: FieldValue | null;
  new: FieldValue | null;
}

export interface Head {
  kind: 'edit';
  format: number;
  time: string;
  command: EditCommand;
  /** The number of the edit that an undo takes back. */
  undoes?: number;
}

/** A part of the edit's file of bytes. */
export type Span = [start: number, end: number];

export interface Content {
  size: number;
  sha256: string;
}

export interface ContentEffect {
  kind: 'content';
  old: Content;
  new: Content;
  /** Makes the old content out of the new. */
  delta: Span;
  /** The old modification time, in nanoseconds. */
  mtime: string;
}

export interface CompanionEffect {
  kind: 'companion';
  path: string;
  /** Null if there was no such file. */
  old: (Content & { bytes: Span; mode: number }) | null;
  new: Content | null;
}

export interface XattrsEffect {
  kind: 'xattrs';
  /** The values are in base64. */
  values: { name: string; old: string | null; new: string | null }[];
}

/** One change on disk, with what it takes to reverse it exactly. */
export type Effect = ContentEffect | CompanionEffect | XattrsEffect;

/** What one scribe is about to write for a file or folder. Its effects follow. */
export interface WriteStep {
  kind: 'write';
  path: string;
  /** Absent for a sidecar that was written without its file. */
  file?: Fingerprint;
  scribe: string;
  /** What the output calls the scribe's place. */
  place: string;
  /** Absent where no scribe can write the old values again, so that only the effects can be reversed. */
  miner?: string;
  /** What the scribe's place held, and what it is given. */
  old: FieldChanges;
  new: FieldChanges;
  shown: ValueChange[];
  /** The place's tag paths, which a change of its tags may take along. */
  tagPaths?: string[];
  /** Whether the scribe may write by its own means, which leave no effects here. */
  hasOwnMeans?: boolean;
  isChosen?: boolean;
  isShift?: boolean;
}

export interface MoveStep {
  kind: 'move';
  from: string;
  to: string;
  file: Fingerprint;
  /** The file system that it came from. */
  device: number;
  /** `isNew` is false for one whose copy was at `to` already. */
  companions: { from: string; to: string; shared: boolean; isNew: boolean }[];
}

/** Closes a step. After a kill the last step has none, and only the disk tells how far it got. */
export interface Done {
  kind: 'done';
  /** The file as the step left it. */
  file?: Fingerprint;
  /** The neighbouring tags that the output named. */
  alsoChanged?: TagChange[];
  /** Every tag that was changed, where the scribe can write them back one by one. */
  tags?: TagChange[];
}

/** How an edit ended. An undo is `partial` if it left values that had been changed since. */
export type Ending = 'whole' | 'partial' | 'stopped';

/** Closes a step that threw. */
export interface Failed {
  kind: 'failed';
  /** How many of its effects happened. */
  made: number;
}

export type Line =
  Head | WriteStep | MoveStep | Effect | Done | Failed | { kind: 'end'; ending: Ending };
