import type { FieldValue } from './fields.js';
import type { MinedFile, MinerContext, PluginOptions } from './miner.js';

/** The priorities of the built-in scribes. A value goes to the highest that can hold it. */
export const ScribePriority = {
  embedded: 60,
  xattr: 40,
  sidecar: 20,
  /** Only for `--to`, and for the values that its place already holds. */
  onRequest: 0,
} as const;

/** The whole new value of each field, checked against its type. Null removes the field. */
export type FieldChanges = Readonly<Record<string, FieldValue | null>>;

/** A native value that an edit changed along with the fields that it named. */
export interface TagChange {
  /** As its format or ExifTool calls it, such as `GPS:GPSAltitude`. */
  tag: string;
  /** Null for a tag that is new. */
  old: string | string[] | null;
  /** Null for a tag that is gone. */
  new: string | string[] | null;
}

/** The file that a scribe is given. Its methods write safely, and write nothing in a dry run. */
export interface EditedFile extends MinedFile {
  /** Whether the user named this scribe, with `--to`. */
  readonly isChosen: boolean;
  /** The old `date`, if the new one comes from shifting it to correct a clock. */
  readonly shiftedFrom: string | undefined;
  /** The faults that the scribe's miner found in the file. */
  readonly errors: readonly string[];
  /**
   * Replaces the content with what `fill` writes into the empty file at `draft`. That is swapped in
   * only if the scribe's miner reads the changes from it, and every other field as before.
   */
  rewrite(fill: (draft: string) => Promise<void> | void): Promise<void>;
  /** Replaces or creates the companion of this name; null deletes it. */
  writeCompanion(name: string, content: Buffer | string | null): Promise<void>;
  /** Sets extended attributes, all or none; null removes one. */
  writeXattrs(values: ReadonlyMap<string, string | null>): void;
  /** Whether the edit takes this tag away, also from a copy that the miner passes over. */
  readonly dropsTag: (tag: string) => boolean;
  /** Says that a value which was to be removed stays, and where it lives. */
  reportKept(field: string, message: string): void;
  /** Names the native values that had to change although they are not those of the fields. */
  reportChanged(changes: readonly TagChange[]): void;
  /** @internal Whether `unset --to` names this scribe, so that its miner's other places keep their values. */
  readonly removesOnlyHere?: boolean;
  /** @internal Notes every native value that was changed, for an undo after other changes. */
  recordTags?(changes: readonly TagChange[]): void;
  /** @internal In such an undo, what was noted. A scribe that cannot put it back declines or ignores it. */
  readonly tagsToRestore?: readonly TagChange[];
}

/** Writes one kind of place. Scribes run in the main thread, one file at a time. */
export interface Scribe {
  readonly name: string;
  readonly priority: number;
  /** The miner that reads what it writes. By default the one of the scribe's name. */
  readonly miner?: string;
  /** The fields that it knows. Without this, it takes any field, declared or not. */
  readonly fields?: readonly string[];
  /** Fields that it knows but that cannot be written, such as an image's width. */
  readonly readOnlyFields?: readonly string[];
  /** The keys of its miner's `raw` that hold copies of the tags. A tag can be removed from any. */
  readonly tagKeys?: readonly string[];
  /** Set this if it writes only through the file's methods; `write` then runs in a dry run too. */
  readonly rehearses?: boolean;
  accepts(file: MinedFile): boolean;
  /**
   * To pass the changes to the next scribe, throw an error whose `code` is `BAD_INPUT`, `READ_ONLY`
   * or `LIMIT`, having written nothing. Any other error fails the file.
   */
  write(file: EditedFile, changes: FieldChanges): Promise<void> | void;
}

export interface ScribeContext extends MinerContext {
  /** The options of each miner that is on, by its name. */
  readonly miners: Readonly<Record<string, PluginOptions>>;
  /** The same for the scribes. */
  readonly scribes: Readonly<Record<string, PluginOptions>>;
}

export type ScribeFactory = (
  options: PluginOptions,
  context: ScribeContext,
) => Scribe | Promise<Scribe>;

/** Types the default export of a scribe's module. */
export function defineScribe(factory: ScribeFactory): ScribeFactory {
  return factory;
}
