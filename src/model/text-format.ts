/** A built-in format that has text but no metadata, and so is no miner and has no part in records. */
import type { TextLimits, TextSink } from './document-text.js';
import type { MinedFile } from './miner.js';

/** What is known of a file without opening it. */
export type NamedType = Pick<MinedFile, 'mime' | 'extension'>;

/** The default export of the `built-in.ts` in its folder, which imports nothing heavy. */
export interface TextFormat {
  /** Of the formats that take a file, the lowest reads it. Miners come before all of them. */
  readonly order: number;
  /** A new version extracts the text of its files again. */
  readonly version: number;
  /** Whether its files hold others, whose text changes with any reader. */
  readonly hasMembers?: boolean;
  /** Whether a file may be of this format. */
  matches(file: NamedType): boolean;
  /** Whether such a file is, by its first 64 KB. */
  confirms?(head: Buffer, file: NamedType): boolean;
}

/** A file that is read once, from start to end. A member of an archive then needs no copy. */
export interface FileStream extends Pick<MinedFile, 'name' | 'extension' | 'mime' | 'head'> {
  /** All of it, the head included. */
  readonly chunks: AsyncIterable<Buffer>;
}

export interface TextContext {
  /** The config's code page for text that names none. */
  readonly encoding?: string;
  readonly limits: Readonly<TextLimits>;
  /** Counts bytes that were unpacked and are no member's. Throws at the limit. */
  countUnpacked(bytes: number): void;
}

export type StreamReader = (
  file: FileStream,
  sink: TextSink,
  context: TextContext,
) => Promise<void>;
export type FileReader = (file: MinedFile, sink: TextSink, context: TextContext) => Promise<void>;

/** What the `reader.ts` in a format's folder exports. */
export type FormatReader = ({ readStream: StreamReader } | { readFile: FileReader }) & {
  /** The part of a file's name that its text depends on. A rename that changes it reads the file again. */
  usedName?: (file: Pick<MinedFile, 'name' | 'extension' | 'head'>) => string;
};
