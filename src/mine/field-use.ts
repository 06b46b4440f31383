import type { MinerContext } from '../model/miner.js';

/**
 * Counts how often one miner looks at `context.fields` or `context.encoding`. A result that was made
 * without a look is not mined again when they change.
 */
export class FieldUse {
  /** What the miner's factory is given. */
  readonly context: MinerContext;
  #looks = 0;
  #remembers = true;

  constructor({ fields, limits, encoding }: MinerContext) {
    const look = <Value>(value: Value): Value => {
      this.#looks++;
      return value;
    };
    this.context = {
      get fields() {
        return look(fields);
      },
      get encoding() {
        return look(encoding);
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
