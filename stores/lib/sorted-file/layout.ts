/** What a batch store needs to know about its file format. */
import { pathFromBytes, pathToBytes } from '../../../src/fs/paths.js';
import type { FileRecord } from '../../../src/model/record.js';
import type { Scanner } from './scanner.js';

/** A string with one character for each byte: its length is a file offset, and `<` is byte order. */
export type Bytes = string;

const isAscii = (text: string): boolean => Buffer.byteLength(text) === text.length;

export function toBytes(text: string): Bytes {
  return isAscii(text) ? text : pathToBytes(text).toString('latin1');
}

export function fromBytes(bytes: Bytes): string {
  return isAscii(bytes) ? bytes : pathFromBytes(Buffer.from(bytes, 'latin1'));
}

/** One record as it stands in the file. */
export interface Item {
  readonly path: Bytes;
  readonly timestamp: number;
  /** Empty for a removal. */
  readonly text: Bytes;
}

export interface FoundItem extends Item {
  /** Where `text` stands in the file, if it stands there as the store would have put it. */
  readonly offset: number | undefined;
}

/** What surrounds the items of a file. */
export interface Frame {
  readonly head: Bytes;
  readonly separator: Bytes;
  readonly tail: Bytes;
  /** The whole file when it has no items. */
  readonly empty: Bytes;
}

export interface FoundFrame extends Frame {
  /** The file has another frame than the options ask for, so even the same items are rewritten. */
  readonly outdated?: boolean;
}

export interface Layout {
  /** The format's name in messages. */
  readonly name: string;
  /** The frame of a new file. */
  readonly frame: Frame;
  write(record: FileRecord): string;
  /** Checks a whole file, yields its items, and returns the frame to write them back in. */
  read(scanner: Scanner): Generator<FoundItem, FoundFrame>;
}
