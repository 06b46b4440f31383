/** Something that is opened at its first use, once. After a failure, the next use tries again. */
export class Lazy<Value> {
  readonly #open: () => Promise<Value>;
  #opening: Promise<Value> | undefined;

  constructor(open: () => Promise<Value>) {
    this.#open = open;
  }

  readonly get = (): Promise<Value> =>
    (this.#opening ??= this.#open().catch((error: unknown) => {
      this.#opening = undefined;
      throw error;
    }));

  async ifOpened(): Promise<Value | undefined> {
    return this.#opening?.catch(() => undefined);
  }
}
