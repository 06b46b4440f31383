import { terminatedText } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';

export interface Element {
  id: number;
  /** Where its content starts. */
  start: number;
  /** Infinity for an element of unknown size, as in a live recording. */
  end: number;
}

/** The length of a variable-length integer, from its first byte. */
export function widthOf(first: number | undefined): number {
  return Math.clz32(first ?? 0) - 23;
}

export function elementAt(file: Bytes, at: number): Element | undefined {
  const header = file.read(at, 12);
  const idWidth = widthOf(header[0]);
  const sizeWidth = widthOf(header[idWidth]);
  const length = idWidth + sizeWidth;
  if (idWidth > 4 || sizeWidth > 8 || length > header.length) return undefined;
  const mask = 0xff >> sizeWidth;
  let size = header.readUInt8(idWidth) & mask;
  let isUnknown = size === mask;
  for (let index = idWidth + 1; index < length; index++) {
    size = size * 256 + (header[index] ?? 0);
    isUnknown &&= header[index] === 0xff;
  }
  const start = at + length;
  return { id: header.readUIntBE(0, idWidth), start, end: isUnknown ? Infinity : start + size };
}

export function childrenOf(file: Bytes, parent: Element): Element[] {
  const children = [];
  const end = Math.min(parent.end, file.size);
  for (let at = parent.start, child; at < end && (child = elementAt(file, at)); at = child.end) {
    children.push(child);
  }
  return children;
}

/** The children of an element, with their values by id. */
export class Master {
  readonly #file: Bytes;
  readonly #children: Element[];

  constructor(file: Bytes, element: Element) {
    this.#file = file;
    this.#children = childrenOf(file, element);
  }

  all(id: number): Master[] {
    const children = this.#children.filter((child) => child.id === id);
    return children.map((child) => new Master(this.#file, child));
  }

  bytes(id: number): Buffer | undefined {
    const child = this.#children.find((candidate) => candidate.id === id);
    if (!child || child.end > this.#file.size) return undefined;
    return this.#file.read(child.start, child.end - child.start);
  }

  text(id: number): string | undefined {
    const bytes = this.bytes(id);
    return bytes && terminatedText(bytes);
  }

  integer(id: number): number | undefined {
    return this.bytes(id)?.reduce((sum, byte) => sum * 256 + byte, 0);
  }

  float(id: number): number | undefined {
    const bytes = this.bytes(id);
    if (bytes?.length === 4) return bytes.readFloatBE(0);
    return bytes?.length === 8 ? bytes.readDoubleBE(0) : undefined;
  }
}
