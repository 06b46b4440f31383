const PAGE_BITS = 11;
const IN_PAGE = 2 ** PAGE_BITS - 1;

/** A number for each of some records, texts or sections. With many of them a Map takes several times as long. */
export class NumbersById {
  readonly #ids: number[] = [];
  /** NaN where an id has none. */
  readonly #pages: (Float64Array | undefined)[] = [];

  get size(): number {
    return this.#ids.length;
  }

  get(id: number): number | undefined {
    const number = this.#pages[id >>> PAGE_BITS]?.[id & IN_PAGE];
    return Number.isNaN(number) ? undefined : number;
  }

  has(id: number): boolean {
    return !Number.isNaN(this.#pages[id >>> PAGE_BITS]?.[id & IN_PAGE] ?? NaN);
  }

  set(id: number, number: number): void {
    const page = (this.#pages[id >>> PAGE_BITS] ??= new Float64Array(IN_PAGE + 1).fill(NaN));
    if (Number.isNaN(page[id & IN_PAGE])) this.#ids.push(id);
    page[id & IN_PAGE] = number;
  }

  add(id: number, number: number): void {
    this.set(id, (this.get(id) ?? 0) + number);
  }

  values(): Float64Array {
    const numbers = new Float64Array(this.size);
    let next = 0;
    this.forEach((number) => (numbers[next++] = number));
    return numbers;
  }

  /** In the order in which they were first set. */
  forEach(visit: (number: number, id: number) => void): void {
    for (const id of this.#ids) visit(this.get(id) ?? NaN, id);
  }
}
