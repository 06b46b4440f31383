/** The properties of a message or an attachment in winmail.dat [MS-OXTNEF 2.1.3.4]. */
import { partOf, refuse, untilNul } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { BodyProperties } from '../mail/outlook-body.js';

export const TYPE = { number: 0x03, object: 0x0d, text: 0x1e, wideText: 0x1f, binary: 0x102 };
const HAS_SIZE = new Set([TYPE.object, TYPE.text, TYPE.wideText, TYPE.binary]);
// prettier-ignore
const SIZES: Readonly<Record<number, number>> = {
  0x01: 4, 0x02: 4, 0x03: 4, 0x04: 4, 0x05: 8, 0x06: 8, 0x07: 8, 0x0a: 4, 0x0b: 4, 0x14: 8, 0x40: 8, 0x48: 16,
};
const IS_LIST = 0x1000;
const FIRST_NAMED_ID = 0x8000;
const GUID_SIZE = 16;
const LONGEST_NAME = 4096;

export class TnefProperties implements BodyProperties {
  readonly #values = new Map<number, { type: number; bytes: Bytes }>();
  readonly #decode: (bytes: Buffer) => string;

  constructor(decode: (bytes: Buffer) => string) {
    this.#decode = decode;
  }

  set(id: number, type: number, bytes: Bytes): void {
    // An object starts with the GUID of its kind.
    this.#values.set(id, {
      type,
      bytes: type === TYPE.object ? partOf(bytes, GUID_SIZE, Infinity) : bytes,
    });
  }

  /** Of a property with several values, the last is kept. */
  addList(list: Bytes): void {
    let at = 0;
    const take = (size: number): Bytes => {
      const bytes = partOf(list, at, size);
      if (bytes.size < size) refuse('truncated or damaged: a property is cut short');
      at += Math.ceil(size / 4) * 4;
      return bytes;
    };
    const number = (): number => take(4).read(0, 4).readUInt32LE(0);
    for (let left = number(); left > 0; left--) {
      const tag = number();
      const [id, type] = [tag >>> 16, tag & 0xffff & ~IS_LIST];
      if (id >= FIRST_NAMED_ID) {
        take(GUID_SIZE);
        const isNamedByText = number() === 1;
        take(isNamedByText ? number() : 4);
      }
      for (let count = tag & IS_LIST || HAS_SIZE.has(type) ? number() : 1; count > 0; count--) {
        const size = HAS_SIZE.has(type) ? number() : SIZES[type];
        this.set(id, type, take(size ?? refuse('damaged: a property has an unknown type')));
      }
    }
  }

  #valueOf(id: number, ...types: number[]): Bytes | undefined {
    const value = this.#values.get(id);
    return value && types.includes(value.type) ? value.bytes : undefined;
  }

  text(id: number, longest = LONGEST_NAME): string | undefined {
    const wide = this.#valueOf(id, TYPE.wideText)?.read(0, longest);
    const narrow = this.#valueOf(id, TYPE.text)?.read(0, longest);
    const text = narrow ? this.#decode(untilNul(narrow)) : wide?.toString('utf16le');
    return text?.replaceAll('\0', '').trim() || undefined;
  }

  binary(id: number): Bytes | undefined {
    return this.#valueOf(id, TYPE.binary, TYPE.object);
  }

  number(id: number): number | undefined {
    return this.#valueOf(id, TYPE.number)?.read(0, 4).readUInt32LE(0);
  }

  sizeOf(id: number): number {
    return this.#values.get(id)?.bytes.size ?? 0;
  }
}
