/** Holds passes back while the daemon is paused. It outlives a reload. */
export class PauseGate {
  #opened: Promise<void> | undefined;
  #open: (() => void) | undefined;

  get isPaused(): boolean {
    return this.#opened !== undefined;
  }

  /** Gives a promise only while paused. */
  readonly wait = (): Promise<void> | undefined => this.#opened;

  pause(): void {
    this.#opened ??= new Promise((resolve) => (this.#open = resolve));
  }

  resume(): void {
    this.#open?.();
    this.#opened = undefined;
  }
}
