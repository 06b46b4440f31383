/** Sets of record ids. Ids are cut into blocks, and a set within one block is a bitmap. */

export const BLOCK_SIZE = 8192;
const WORDS = BLOCK_SIZE / 32;

export type Bits = Int32Array;

/** Bitmaps are cut from a slab: a typed array with a buffer of its own costs ten times as much. */
let slab = new Int32Array(0);
let used = 0;

export function noBits(): Bits {
  if (used === slab.length) [slab, used] = [new Int32Array(64 * WORDS), 0];
  return slab.subarray(used, (used += WORDS));
}

const KEPT_SCRATCH = 1024;
const scratch: Bits[] = [];
let scratchUsed = 0;

/** An empty bitmap that lasts until `reuseScratch`. So do those that `both`, `without` and `either` make. */
export function scratchBits(): Bits {
  return (scratch[scratchUsed++] ??= new Int32Array(WORDS)).fill(0);
}

/** A query makes several bitmaps for each block, and new memory costs more than filling them. */
export function reuseScratch(): void {
  scratchUsed = 0;
  if (scratch.length > KEPT_SCRATCH) scratch.length = KEPT_SCRATCH;
}

/** These two are shared, and never written to. */
export const NONE = noBits();
export const FULL = noBits().fill(-1);

const hasBit = (bits: Bits, at: number): boolean => ((bits[at >> 5] ?? 0) & (1 << at)) !== 0;

export function setBit(bits: Bits, at: number): void {
  bits[at >> 5] = (bits[at >> 5] ?? 0) | (1 << at);
}

export function clearBit(bits: Bits, at: number): void {
  bits[at >> 5] = (bits[at >> 5] ?? 0) & ~(1 << at);
}

/** `a` and `b`, the latter inverted if `flip` is -1. An empty result is always NONE itself. */
function masked(a: Bits, b: Bits, flip: number): Bits {
  let result = NONE;
  for (let at = 0; at < WORDS; at++) {
    const word = (a[at] ?? 0) & ((b[at] ?? 0) ^ flip);
    if (word === 0) continue;
    if (result === NONE) result = scratchBits();
    result[at] = word;
  }
  return result;
}

export const both = (a: Bits, b: Bits): Bits =>
  a === NONE || b === NONE ? NONE : a === b || b === FULL ? a : masked(a, b, 0);

export const without = (a: Bits, b: Bits): Bits =>
  a === NONE || a === b ? NONE : b === NONE ? a : masked(a, b, -1);

export function either(a: Bits, b: Bits): Bits {
  if (a === NONE || b === NONE) return a === NONE ? b : a;
  const result = scratchBits();
  for (let at = 0; at < WORDS; at++) result[at] = (a[at] ?? 0) | (b[at] ?? 0);
  return result;
}

export function countBits(bits: Bits): number {
  if (bits === FULL) return BLOCK_SIZE;
  let count = 0;
  for (let at = 0; at < WORDS; at++) {
    let word = bits[at] ?? 0;
    if (word === 0) continue;
    word -= (word >>> 1) & 0x55555555;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** In ascending order, stopping soon after there are `enough`. */
export function offsetsIn(bits: Bits, enough = BLOCK_SIZE): number[] {
  const offsets: number[] = [];
  for (let at = 0; at < WORDS && offsets.length < enough; at++) {
    for (let word = bits[at] ?? 0; word !== 0; word &= word - 1) {
      offsets.push(at * 32 + 31 - Math.clz32(word & -word));
    }
  }
  return offsets;
}

/** Ids of any block, at one bit each. */
export class IdSet {
  readonly #blocks = new Map<number, Bits>();
  size = 0;

  constructor(ids: Iterable<number> = []) {
    for (const id of ids) this.add(id);
  }

  add(id: number): void {
    const [block, at] = [Math.floor(id / BLOCK_SIZE), id % BLOCK_SIZE];
    let bits = this.#blocks.get(block);
    if (!bits) this.#blocks.set(block, (bits = noBits()));
    if (hasBit(bits, at)) return;
    setBit(bits, at);
    this.size++;
  }

  /** Its own bitmap, which must not be changed. */
  bitsOf(block: number): Bits {
    return this.#blocks.get(block) ?? NONE;
  }

  get blocks(): number[] {
    return [...this.#blocks.keys()];
  }

  addBlock(block: number, bits: Bits): void {
    if (bits === NONE) return;
    const copy = noBits();
    copy.set(bits);
    this.#blocks.set(block, copy);
    this.size += countBits(bits);
  }

  has(id: number): boolean {
    return hasBit(this.bitsOf(Math.floor(id / BLOCK_SIZE)), id % BLOCK_SIZE);
  }

  delete(id: number): boolean {
    const [bits, at] = [this.#blocks.get(Math.floor(id / BLOCK_SIZE)), id % BLOCK_SIZE];
    if (!bits || !hasBit(bits, at)) return false;
    clearBit(bits, at);
    this.size--;
    return true;
  }

  /** Many times quicker than iterating. */
  toArray(): Uint32Array {
    const ids = new Uint32Array(this.size);
    let next = 0;
    for (const [block, bits] of [...this.#blocks].sort(([a], [b]) => a - b)) {
      for (let at = 0; at < WORDS; at++) {
        for (let word = bits[at] ?? 0; word !== 0; word &= word - 1)
          ids[next++] = block * BLOCK_SIZE + at * 32 + 31 - Math.clz32(word & -word);
      }
    }
    return ids;
  }

  *[Symbol.iterator](): Generator<number> {
    for (const [block, bits] of this.#blocks) {
      for (const offset of offsetsIn(bits)) yield block * BLOCK_SIZE + offset;
    }
  }
}
