/**
 * Numbers noted under terms. The main thread does this for every term of every file, so it works on
 * bytes in flat arrays: a Map of strings and lists took twice as long.
 */

/** A term's slots: where its bytes start and end, its hash, and its latest note. */
const [START, END, HASH, LATEST, SLOTS] = [0, 1, 2, 3, 4];

let encoded = Buffer.allocUnsafeSlow(2 ** 14);

function doubled(array: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

export class TermLog {
  #bytes = Buffer.allocUnsafe(1024);
  #bytesUsed = 0;
  /** Position 0 of these two stands for none. */
  #terms = new Int32Array(64 * SLOTS);
  #termsUsed = SLOTS;
  /** Pairs of a number and the position of the same term's note before it. */
  #notes = new Int32Array(256);
  #notesUsed = 2;
  /** Positions in `#terms`, by hash with linear probing, and at most half full. */
  #table = new Int32Array(128);

  /** Notes `number` under each of the NUL-separated terms, unless that was its latest note. */
  note(terms: string, number: number): void {
    if (!terms) return;
    if (encoded.length <= terms.length * 3) encoded = Buffer.allocUnsafeSlow(terms.length * 4);
    const [bytes, length] = [encoded, encoded.write(terms)];
    bytes[length] = 0;
    for (let start = 0, end = 0; start < length; start = ++end) {
      let hash = 0;
      for (let byte; (byte = bytes[end]); end++) hash = Math.imul(hash ^ byte, 0x9e3779b1);
      this.#append(this.#find(bytes, start, end, hash ^ (hash >>> 15)), number);
    }
  }

  /** Visits each term, as a span of `bytes`, with its numbers in the order that they were noted. */
  forEach(visit: (bytes: Buffer, start: number, end: number, numbers: number[]) => void): void {
    const [terms, notes] = [this.#terms, this.#notes];
    for (let term = SLOTS; term < this.#termsUsed; term += SLOTS) {
      const numbers: number[] = [];
      for (let at = terms[term + LATEST]; at; at = notes[at + 1]) numbers.push(notes[at] ?? 0);
      visit(this.#bytes, terms[term + START] ?? 0, terms[term + END] ?? 0, numbers.reverse());
    }
  }

  #append(term: number, number: number): void {
    const latest = this.#terms[term + LATEST] ?? 0;
    if (latest !== 0 && this.#notes[latest] === number) return;
    if (this.#notesUsed === this.#notes.length) this.#notes = doubled(this.#notes);
    this.#terms[term + LATEST] = this.#notesUsed;
    this.#notes[this.#notesUsed++] = number;
    this.#notes[this.#notesUsed++] = latest;
  }

  #find(bytes: Buffer, start: number, end: number, hash: number): number {
    const mask = this.#table.length - 1;
    for (let place = hash & mask; ; place = (place + 1) & mask) {
      const term = this.#table[place];
      if (!term) return this.#add(bytes, start, end, hash);
      if (this.#terms[term + HASH] !== hash) continue;
      const shift = (this.#terms[term + START] ?? 0) - start;
      if (this.#terms[term + END] !== end + shift) continue;
      let at = start;
      for (const known = this.#bytes; at < end && bytes[at] === known[at + shift];) at++;
      if (at === end) return term;
    }
  }

  #add(bytes: Buffer, start: number, end: number, hash: number): number {
    const [term, needed] = [this.#termsUsed, this.#bytesUsed + end - start];
    if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], needed * 2);
    if (term === this.#terms.length) {
      this.#terms = doubled(this.#terms);
      this.#table = new Int32Array(this.#table.length * 2);
      for (let other = SLOTS; other < term; other += SLOTS) this.#enter(other);
    }
    this.#terms[term + START] = this.#bytesUsed;
    for (let at = start; at < end; at++) this.#bytes[this.#bytesUsed++] = bytes[at] ?? 0;
    this.#terms[term + END] = this.#bytesUsed;
    this.#terms[term + HASH] = hash;
    this.#termsUsed += SLOTS;
    this.#enter(term);
    return term;
  }

  #enter(term: number): void {
    const mask = this.#table.length - 1;
    let place = (this.#terms[term + HASH] ?? 0) & mask;
    while (this.#table[place]) place = (place + 1) & mask;
    this.#table[place] = term;
  }
}
