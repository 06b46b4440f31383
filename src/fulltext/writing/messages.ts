/** What crosses between the main thread and the thread that writes the text cache. */
import type { TextFile } from '../cache/reader.js';
import type { StoredSection } from '../cache/stored-section.js';

/** What following the change log writes. */
export type Note =
  | { kind: 'put'; file: TextFile }
  | { kind: 'remove'; id: number }
  | { kind: 'cursor'; sequence: number };

/** The end of the work on a file. It is dropped if the file's entry has changed since that began. */
export interface Result extends Pick<TextFile, 'id' | 'path' | 'stamp' | 'state'> {
  kind: 'result';
  /** The key of its text, which has problems of its own; or why it has no new one. */
  text: { key: string } | { problems: string[]; keepsOld?: boolean };
}

/** A draft is a text that is being read. The main thread numbers them. */
export type Write =
  | Note
  | Result
  | { kind: 'section'; draft: number; section: StoredSection }
  | { kind: 'page'; draft: number; file: number; key: string; words: string }
  | { kind: 'finish'; draft: number; key: string; problems: string[] }
  | { kind: 'abandon'; draft: number };

export type Command =
  | { name: 'open'; index: string; identity: string }
  /** Answered once they are committed, which waits a little for more. */
  | { name: 'write'; writes: Write[]; bytes: number }
  | { name: 'commit' | 'verify' | 'tidy' | 'compact' | 'close' | 'end' };

/** One for each command, in order. */
export type Answer = { result: unknown } | { failure: string; isDamage: boolean };

/** The cells of the memory that both threads share. */
export const IS_BUSY = 0;
export const IS_EXITING = 1;
