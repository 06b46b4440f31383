const PAGE = 256;

/** A number for each of some records. With a million of them a Map takes several times as long. */
export class NumbersById {
  size = 0;
  /** NaN where a record has none. */
  readonly #pages = new Map<number, Float64Array>();

  get(id: number): number | undefined {
    const number = this.#pages.get(Math.floor(id / PAGE))?.[id % PAGE];
    return Number.isNaN(number) ? undefined : number;
  }

  has(id: number): boolean {
    return this.get(id) !== undefined;
  }

  set(id: number, number: number): void {
    let page = this.#pages.get(Math.floor(id / PAGE));
    if (!page) this.#pages.set(Math.floor(id / PAGE), (page = new Float64Array(PAGE).fill(NaN)));
    if (Number.isNaN(page[id % PAGE])) this.size++;
    page[id % PAGE] = number;
  }

  values(): Float64Array {
    const numbers = new Float64Array(this.size);
    let next = 0;
    this.forEach((number) => (numbers[next++] = number));
    return numbers;
  }

  forEach(visit: (number: number, id: number) => void): void {
    for (const [page, numbers] of this.#pages) {
      for (let at = 0; at < PAGE; at++) {
        const number = numbers[at] ?? NaN;
        if (!Number.isNaN(number)) visit(number, page * PAGE + at);
      }
    }
  }
}
