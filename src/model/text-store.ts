/** The part of a built-in store that keeps the text of files. It is no part of the `Store` contract. */
import type { TextSection } from './document-text.js';

/** @internal A record that has text. */
export interface FileWithText {
  id: number;
  path: string;
  /** The name of its text. Equal names mean equal texts. */
  text: string;
}

/** @internal The records that a list of files speaks for: some ids, or all above `after` and up to `last`. */
export type RecordIds = readonly number[] | { after: number; last: number };

/** @internal */
export interface TextMark {
  /** A place in the text cache's changes. Absent if all files are to be compared. */
  cursor: string | undefined;
  /** Whether the text is that of all records which the store held at `begin`. */
  isComplete: boolean;
  /** Those that the texts seem to be in. */
  languages: readonly string[];
}

/** @internal Calls come one at a time, and any may be repeated after a crash. */
export interface TextStore {
  /** Starts a round, and gives the cursor that was last saved. */
  begin(): Promise<string | undefined>;
  /** Those of the texts that the store does not hold whole. */
  lacking(texts: readonly string[]): Promise<string[]>;
  /** `length` is in words. If the sections throw, the text stays lacking. */
  addText(text: string, length: number, sections: AsyncIterable<TextSection>): Promise<void>;
  /** Makes these the only files with text among those records. Their texts were added before. */
  setFiles(among: RecordIds, files: readonly FileWithText[]): Promise<void>;
  /** Removes the texts that no file has, but for those that `keep` picks. */
  removeUnused(keep: (texts: string[]) => string[]): Promise<void>;
  save(mark: TextMark): Promise<void>;
  /** Removes all of this host's text. It needs no round. */
  clear(): Promise<void>;
}
