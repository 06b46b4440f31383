/** The records of an Excel workbook, and the strings in them [MS-XLS]. */
import { refuse } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { defaultDecryption } from './excel-password.js';
import type { Decrypt } from './excel-password.js';

export interface ExcelRecord {
  type: number;
  /** Where it starts in the stream. */
  offset: number;
  data: Buffer;
  /** A record holds about 8 KB, and longer data goes on in further ones. */
  continued: Buffer[];
}

const [CONTINUE, PASSWORD, START, SHEET] = [0x3c, 0x2f, 0x809, 0x85];
/** The record that starts encryption is among the first. What follows the last sheet may look like one. */
const LAST_PASSWORD_OFFSET = 256;
const WINDOW = 2 ** 17;
const FLAG = { isWide: 1, hasReading: 4, hasFormats: 8 };

/** The start of a sheet is not encrypted, nor the number that tells where it lies. */
function decrypted(type: number, data: Buffer, offset: number, decrypt: Decrypt): Buffer {
  if (type === START) return data;
  const plain = decrypt(data, offset);
  if (type === SHEET) data.copy(plain, 0, 0, 4);
  return plain;
}

/** Only the types in `continuing` are given what continues them, as pictures are stored so too. */
export function* recordsIn(stream: Bytes, continuing: readonly number[]): Generator<ExcelRecord> {
  let window: Buffer = Buffer.alloc(0);
  let windowStart = 0;
  function read(at: number, length: number): Buffer {
    if (at + length > windowStart + window.length)
      [window, windowStart] = [stream.read(at, WINDOW), at];
    return window.subarray(at - windowStart, at - windowStart + length);
  }
  let last: ExcelRecord | undefined;
  let decrypt: Decrypt | undefined;
  for (let offset = 0; offset + 4 <= stream.size;) {
    const header = read(offset, 4);
    const [type, size] = [header.readUInt16LE(0), header.readUInt16LE(2)];
    const stored = read(offset + 4, size);
    const data = decrypt ? decrypted(type, stored, offset + 4, decrypt) : stored;
    if (type === PASSWORD && offset < LAST_PASSWORD_OFFSET)
      decrypt = defaultDecryption(data) ?? refuse('the document is password-protected');
    if (type !== CONTINUE) {
      if (last) yield last;
      last = { type, offset, data, continued: [] };
    } else if (last && continuing.includes(last.type)) last.continued.push(data);
    offset += 4 + size;
  }
  if (last) yield last;
}

/** Reads the strings of Excel 97 from a record and those that continue it. */
export class StringReader {
  readonly #rest: Iterator<Buffer, undefined>;
  #data: Buffer;
  #at: number;

  constructor({ data, continued }: ExcelRecord, start: number) {
    this.#data = data;
    this.#rest = continued.values();
    this.#at = start;
  }

  /** Whether any data is left. It moves on to the record that holds the next byte. */
  hasMore(): boolean {
    while (this.#at >= this.#data.length) {
      const { value } = this.#rest.next();
      if (!value) return false;
      this.#at -= this.#data.length;
      this.#data = value;
    }
    return true;
  }

  #number(size: number): number {
    if (!this.hasMore()) refuse('truncated or damaged: a string is cut short');
    return this.#data.readUIntLE((this.#at += size) - size, size);
  }

  /** Each record that the characters reach into says anew how wide they are. */
  characters(count: number, firstFlags = this.#number(1)): string {
    let text = '';
    for (let flags = firstFlags; ; flags = this.#number(1)) {
      const width = flags & FLAG.isWide ? 2 : 1;
      const end = Math.min(this.#data.length, this.#at + (count - text.length) * width);
      text += this.#data.toString(width === 2 ? 'utf16le' : 'latin1', this.#at, end);
      this.#at = end;
      if (text.length >= count) return text;
    }
  }

  /** `lengthSize` is the number of bytes that hold its length. */
  string(lengthSize: number): string {
    const count = this.#number(lengthSize);
    if (count === 0 && !this.hasMore()) return '';
    const flags = this.#number(1);
    const formats = flags & FLAG.hasFormats ? this.#number(2) : 0;
    const reading = flags & FLAG.hasReading ? this.#number(4) : 0;
    const text = this.characters(count, flags);
    this.#at += formats * 4 + reading;
    return text;
  }
}
