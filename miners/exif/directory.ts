import { exactly, partOf, refuse } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';

export const Type = { byte: 1, ascii: 2, short: 3, long: 4, rational: 5, undefined: 7 } as const;

/** Bytes of one value of each TIFF type. 16 to 18 are BigTIFF's. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

/** EXIF 3.0's type for UTF-8 text. */
const UTF8_TYPE = 129;
const MAX_ENTRIES = 4096;

export interface Entry {
  tag: number;
  type: number;
  count: number;
  /** Where the value lies, and its bytes. */
  at: number;
  length: number;
}

/** A TIFF structure, classic or big, that is read by range. */
export class Tiff {
  readonly bytes: Bytes;
  readonly littleEndian: boolean;
  readonly magic: number;
  /** Bytes of an offset. */
  readonly #word: number;
  readonly #first: number;

  constructor(bytes: Bytes, header = bytes.read(0, 16)) {
    const order = header.toString('latin1', 0, 2);
    if (header.length < 8 || (order !== 'II' && order !== 'MM')) refuse('the header is missing');
    this.bytes = bytes;
    this.littleEndian = order === 'II';
    this.magic = this.unsigned(header, 2, 2);
    this.#word = this.magic === 43 ? 8 : 4;
    this.#first = this.unsigned(header, this.#word, this.#word);
  }

  /** The same byte order for a part whose offsets count from its own start. */
  over(part: Bytes): Tiff {
    return new Tiff(part, this.bytes.read(0, 16));
  }

  unsigned(buffer: Buffer, at: number, size: number): number {
    if (size === 2) return this.littleEndian ? buffer.readUInt16LE(at) : buffer.readUInt16BE(at);
    if (size === 4) return this.littleEndian ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at);
    if (size === 1) return buffer.readUInt8(at);
    return Number(this.littleEndian ? buffer.readBigUInt64LE(at) : buffer.readBigUInt64BE(at));
  }

  /** The directory at an offset; by default the first. Entries of unknown type are passed over. */
  directory(offset = this.#first): Directory {
    const word = this.#word;
    const countSize = word === 8 ? 8 : 2;
    const entrySize = 4 + 2 * word;
    const total = this.unsigned(
      exactly(this.bytes, offset, countSize, 'a directory'),
      0,
      countSize,
    );
    if (total > MAX_ENTRIES) refuse(`damaged: a directory claims ${total} entries`);
    const start = offset + countSize;
    const table = this.bytes.read(start, total * entrySize);
    const entries: Entry[] = [];
    for (let row = 0; row + entrySize <= table.length; row += entrySize) {
      const written = this.unsigned(table, row + 2, 2);
      const type = written === UTF8_TYPE ? Type.ascii : written;
      const count = this.unsigned(table, row + 4, word);
      const length = count * (TYPE_SIZES[type] ?? 0);
      if (length === 0) continue;
      const field = row + 4 + word;
      const at = length <= word ? start + field : this.unsigned(table, field, word);
      entries.push({ tag: this.unsigned(table, row, 2), type, count, at, length });
    }
    return new Directory(this, entries, table.length < total * entrySize, start + table.length);
  }

  /** 0 past the end. */
  offsetAt(at: number): number {
    const field = this.bytes.read(at, this.#word);
    return field.length === this.#word ? this.unsigned(field, 0, this.#word) : 0;
  }
}

export class Directory {
  readonly tiff: Tiff;
  readonly entries: readonly Entry[];
  readonly isCutShort: boolean;
  readonly #end: number;

  constructor(tiff: Tiff, entries: readonly Entry[], isCutShort: boolean, end: number) {
    this.tiff = tiff;
    this.entries = entries;
    this.isCutShort = isCutShort;
    this.#end = end;
  }

  /** The offset of the directory that follows it; 0 for the last. */
  get next(): number {
    return this.tiff.offsetAt(this.#end);
  }

  #find(tag: number): Entry | undefined {
    for (const entry of this.entries) if (entry.tag === tag) return entry;
    return undefined;
  }

  /** The bytes of a tag's value, unread. */
  part(tag: number): Bytes | undefined {
    const entry = this.#find(tag);
    return entry && partOf(this.tiff.bytes, entry.at, entry.length);
  }

  /** The first few unsigned numbers of a tag. */
  numbers(tag: number): number[] {
    const entry = this.#find(tag);
    if (!entry) return [];
    const { tiff } = this;
    const size = entry.length / entry.count;
    const value = tiff.bytes.read(entry.at, Math.min(entry.count, 16) * size);
    const numbers = [];
    for (let at = 0; at + size <= value.length; at += size) {
      numbers.push(
        entry.type === Type.rational
          ? tiff.unsigned(value, at, 4) / tiff.unsigned(value, at + 4, 4)
          : tiff.unsigned(value, at, size),
      );
    }
    return numbers;
  }
}
