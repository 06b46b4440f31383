interface Work<Result> {
  result: Promise<Result>;
  waiters: number;
}

/** Does each piece of work once for all who ask for it at the same time. */
export class SharedWork<Result> {
  readonly #underWay = new Map<string, Work<Result>>();

  /**
   * Throws the signal's reason once that is aborted. The work goes on, until `start` calls
   * `isWanted` and learns that all have left.
   */
  join(
    key: string,
    start: (isWanted: () => boolean) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    signal?.throwIfAborted();
    const work = this.#underWay.get(key) ?? this.#begin(key, start);
    work.waiters++;
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        work.waiters--;
        reject(signal?.reason as Error);
      };
      signal?.addEventListener('abort', leave, { once: true });
      work.result.then(resolve, reject).finally(() => signal?.removeEventListener('abort', leave));
    });
  }

  #begin(key: string, start: (isWanted: () => boolean) => Promise<Result>): Work<Result> {
    const forget = (): void => {
      if (this.#underWay.get(key) === work) this.#underWay.delete(key);
    };
    function isWanted(): boolean {
      // Whoever asks from now on starts anew.
      if (work.waiters === 0) forget();
      return work.waiters > 0;
    }
    const result = Promise.resolve(isWanted).then(start).finally(forget);
    const work = { result, waiters: 0 };
    this.#underWay.set(key, work);
    return work;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(Array.from(this.#underWay.values(), ({ result }) => result));
  }
}
