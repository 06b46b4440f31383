/** A stream of property sets [MS-OLEPS]. */
import type { EncodingSource } from '../../src/text/legacy.js';
import { exactly, refuse, untilNul } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { decodeCodePage, fileTimeDate, fileTimeSeconds, UTF_16 } from '../lib/windows/values.js';
import type { PropertyNames } from './tags.js';

export interface Property {
  name: string;
  value: string | number | boolean;
  /** Why its text may be wrong. */
  fault?: string;
}

const [DICTIONARY, CODE_PAGE] = [0, 1];
const [TEXT, WIDE_TEXT, FILE_TIME, CLIPBOARD_DATA] = [30, 31, 64, 71];
const MOST_PROPERTIES = 5000;
const LONGEST_TEXT = 2 ** 20;

/** The types of a fixed size. Lists and binary values are passed over. */
const SCALARS: Readonly<Record<number, (bytes: Buffer) => Property['value']>> = {
  2: (bytes) => bytes.readInt16LE(0),
  3: (bytes) => bytes.readInt32LE(0),
  5: (bytes) => bytes.readDoubleLE(0),
  11: (bytes) => bytes.readInt16LE(0) !== 0,
  18: (bytes) => bytes.readUInt16LE(0),
  19: (bytes) => bytes.readUInt32LE(0),
  [FILE_TIME]: (bytes) => fileTimeDate(bytes, 0),
};

export class PropertySet {
  readonly #stream: Bytes;
  readonly #source: EncodingSource;
  /** Where each property lies, by its id. */
  readonly #offsets = new Map<number, number>();
  readonly #codePage: number | undefined;

  constructor(stream: Bytes, start: number, source: EncodingSource) {
    this.#stream = stream;
    this.#source = source;
    const count = Math.min(this.#uint32(start + 4), MOST_PROPERTIES);
    const list = this.#read(start + 8, count * 8);
    for (let at = 0; at < list.length; at += 8)
      this.#offsets.set(list.readUInt32LE(at), start + list.readUInt32LE(at + 4));
    const at = this.#offsets.get(CODE_PAGE);
    this.#codePage = at && this.#read(at + 4, 2).readUInt16LE(0);
  }

  /** The standard set of a stream, and the user's own if it has one. */
  static allIn(stream: Bytes, source: EncodingSource): PropertySet[] {
    const header = stream.read(0, 68);
    if (header.length < 48 || header.readUInt16LE(0) !== 0xfffe)
      refuse('damaged: it holds no properties');
    return [44, 64]
      .slice(0, header.readUInt32LE(24))
      .map((at) => new PropertySet(stream, header.readUInt32LE(at), source));
  }

  #read(at: number, length: number): Buffer {
    return exactly(this.#stream, at, length, 'a property');
  }

  #uint32(at: number): number {
    return this.#read(at, 4).readUInt32LE(0);
  }

  #text(at: number, length: number, codePage = this.#codePage): Omit<Property, 'name'> {
    const bytes = this.#stream.read(at, Math.min(length, LONGEST_TEXT));
    const ended = codePage === UTF_16 ? bytes : untilNul(bytes);
    const { text, fault } = decodeCodePage(ended, codePage, this.#source);
    return { value: text.split('\0', 1).join().trim(), fault };
  }

  /** The names that the user gave. */
  dictionary(): PropertyNames {
    const names: Record<number, string> = {};
    const start = this.#offsets.get(DICTIONARY);
    if (start === undefined) return names;
    const isWide = this.#codePage === UTF_16;
    let count = Math.min(this.#uint32(start), MOST_PROPERTIES);
    for (let at = start + 4; count > 0; count--) {
      const length = this.#uint32(at + 4) * (isWide ? 2 : 1);
      names[this.#uint32(at)] = String(this.#text(at + 8, length).value);
      at += 8 + length + (isWide ? length % 4 : 0);
    }
    return names;
  }

  /** The bytes of a picture, after the numbers that name its format. */
  clipboardData(id: number): Buffer | undefined {
    const at = this.#offsets.get(id);
    if (at === undefined || (this.#uint32(at) & 0xffff) !== CLIPBOARD_DATA) return undefined;
    return this.#stream.read(at + 16, Math.max(0, this.#uint32(at + 4) - 8));
  }

  *properties(names: PropertyNames): Generator<Property> {
    for (const [id, at] of this.#offsets) {
      const name = id > CODE_PAGE && names[id];
      if (!name) continue;
      const type = this.#uint32(at) & 0xffff;
      const bytes = this.#stream.read(at + 4, 8);
      const scalar = SCALARS[type];
      if (type === TEXT) yield { name, ...this.#text(at + 8, bytes.readUInt32LE(0)) };
      else if (type === WIDE_TEXT)
        yield { name, ...this.#text(at + 8, bytes.readUInt32LE(0) * 2, UTF_16) };
      else if (type === FILE_TIME && name === 'TotalEditTime')
        yield { name, value: fileTimeSeconds(bytes, 0) };
      else if (scalar) yield { name, value: scalar(bytes) };
    }
  }
}
