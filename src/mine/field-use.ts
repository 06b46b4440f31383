import type { MinerContext } from '../model/miner.js';

/**
 * Counts how often one miner looks at `context.fields`. A result that was made without a look is
 * not mined again when the fields change.
 */
export class FieldUse {
  /** What the miner's factory is given. */
  readonly context: MinerContext;
  #looks = 0;
  #remembers = true;

  constructor({ fields, limits }: MinerContext) {
    const look = (): MinerContext['fields'] => {
      this.#looks++;
      return fields;
    };
    this.context = {
      get fields() {
        return look();
      },
      limits,
    };
  }

  /**
   * A plugin may keep what it saw for later files. A built-in either looks in its factory, or looks
   * again for each file whose result the fields decide.
   */
  trustEachFile(): void {
    this.#remembers = this.#looks > 0;
  }

  /** Call before a file is mined. The function then tells whether the fields had a part in its result. */
  watch(): () => boolean {
    const before = this.#remembers ? 0 : this.#looks;
    return () => this.#looks > before;
  }
}
