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

/** A file that gives more text than both of these is made to, as a zip bomb is. A log packs to a twentieth. */
const MOST_GROWTH = { characters: 256 * 2 ** 20, factor: 50 };

const GROWTH_MESSAGE = `the text past ${MOST_GROWTH.characters} characters or ${MOST_GROWTH.factor} times the file's size, whichever is more, is left out`;

/** What one file may still cost. Once a limit is reached, every call throws. */
export class Budget {
  /** The limit that ended the work. */
  reached: MetamineError | undefined;
  readonly #limits: TextLimits;
  readonly #left: Record<Counted, number>;
  #deadline: number;
  readonly #onSpend: OnSpend | undefined;
  /** Whether the file's size allows less text than `limits.length` does. */
  readonly #isCapped: boolean;

  /** `size` is the file's. */
  constructor(limits: TextLimits, size: number, onSpend?: OnSpend) {
    const most = Math.max(MOST_GROWTH.characters, MOST_GROWTH.factor * size);
    this.#isCapped = most < limits.length;
    this.#onSpend = onSpend;
    this.#limits = limits;
    this.#left = { ...limits, length: Math.min(limits.length, most) };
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
    const isGrowth = name === 'length' && this.#isCapped;
    const message = isGrowth ? GROWTH_MESSAGE : limitMessage(name, this.#limits);
    this.reached = new MetamineError('LIMIT', message);
    throw this.reached;
  }
}
