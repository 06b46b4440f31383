const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

/** A quick 53-bit hash for noticing change. It is stored in the index, and is not cryptographic. */
export class Digest {
  #low = 0x2545f491;
  #high = 0x6c8e9cf5;

  #mix(word: number): void {
    const low = Math.imul(this.#low ^ word, 0x9e3779b1);
    const high = Math.imul(this.#high + word, 0x85ebca77);
    this.#low = (((low << 13) | (low >>> 19)) + high) | 0;
    this.#high = ((high << 17) | (high >>> 15)) ^ low;
  }

  number(value: number): this {
    float[0] = value;
    this.#mix(halves[0] ?? 0);
    this.#mix(halves[1] ?? 0);
    return this;
  }

  text(value: string): this {
    for (let at = 0; at < value.length; at++) this.#mix(value.charCodeAt(at));
    this.#mix(~value.length);
    return this;
  }

  /** Never 0, which stands for "unknown" in the index. */
  value(): number {
    this.#mix(1);
    this.#mix(2);
    return (this.#high >>> 11) * 2 ** 32 + (this.#low >>> 0) || 1;
  }
}

export function digestOf(value: unknown): number {
  return new Digest().text(JSON.stringify(value)).value();
}
