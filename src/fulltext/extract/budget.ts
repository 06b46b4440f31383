import type { TextLimits } from '../../model/document-text.js';
import { MetamineError } from '../../model/errors.js';

type Counted = 'length' | 'pages' | 'members' | 'unpacked';

/** Told of each cost, which also shows that the work goes on. */
export type OnSpend = (name: Counted, amount: number) => void;

const UNITS: Readonly<Record<keyof TextLimits, string>> = {
  length: 'characters',
  pages: 'pages',
  members: 'members',
  depth: 'levels of nesting',
  unpacked: 'unpacked bytes',
  timeout: 'seconds',
};

export const limitMessage = (name: keyof TextLimits, limits: TextLimits): string =>
  `the text past the limit of ${limits[name]} ${UNITS[name]} is left out (text.limits.${name})`;

/** What one file may still cost. Once a limit is reached, every call throws. */
export class Budget {
  /** The limit that ended the work. */
  reached: MetamineError | undefined;
  readonly #limits: TextLimits;
  readonly #left: Record<Counted, number>;
  #deadline: number;
  readonly #onSpend: OnSpend | undefined;

  constructor(limits: TextLimits, onSpend?: OnSpend) {
    this.#onSpend = onSpend;
    this.#limits = limits;
    this.#left = { ...limits };
    this.#deadline = performance.now() + limits.timeout * 1000;
  }

  left(name: Counted): number {
    return this.#left[name];
  }

  spend(name: Counted, amount: number): void {
    this.check();
    this.#onSpend?.(name, amount);
    if ((this.#left[name] -= amount) < 0) this.#stop(name);
  }

  /** Waits without using up the file's time. */
  async untimed<Result>(work: Promise<Result>): Promise<Result> {
    const started = performance.now();
    return work.finally(() => (this.#deadline += performance.now() - started));
  }

  check(): void {
    if (this.reached) throw this.reached;
    if (performance.now() > this.#deadline) this.#stop('timeout');
  }

  #stop(name: keyof TextLimits): never {
    this.reached = new MetamineError('LIMIT', limitMessage(name, this.#limits));
    throw this.reached;
  }
}
