const [STEP, JOB, MINER, HURRIED, WIDTH] = [0, 1, 2, 3, 4];

/** What a worker is doing, in shared memory: it stays readable while the worker hangs and after it dies. */
export class Progress {
  /** In place of a job's number: no miner is running. */
  static readonly RESTING = -1;
  /** In place of a job's number: the miners' modules are loading. */
  static readonly LOADING = -2;
  /** In place of a job's number: the task is sent, and the worker has yet to take it. */
  static readonly CALLED = -3;

  readonly #cells: Int32Array;

  static allocate(slots: number): SharedArrayBuffer {
    return new SharedArrayBuffer(slots * WIDTH * 4);
  }

  constructor(memory: SharedArrayBuffer, slot: number) {
    this.#cells = new Int32Array(memory, slot * WIDTH * 4, WIDTH);
  }

  begin(job: number, miner: number): void {
    Atomics.store(this.#cells, JOB, job);
    Atomics.store(this.#cells, MINER, miner);
    Atomics.add(this.#cells, STEP, 1);
  }

  rest(): void {
    this.begin(Progress.RESTING, 0);
  }

  /** Whether more urgent work waits for the worker, which then cuts its batch short. */
  get hurried(): boolean {
    return Atomics.load(this.#cells, HURRIED) === 1;
  }

  set hurried(hurried: boolean) {
    Atomics.store(this.#cells, HURRIED, Number(hurried));
  }

  /** Changes whenever the worker moves on. */
  get step(): number {
    return Atomics.load(this.#cells, STEP);
  }

  get job(): number {
    return Atomics.load(this.#cells, JOB);
  }

  get miner(): number {
    return Atomics.load(this.#cells, MINER);
  }
}
