const [STEP, STATE, JOB, MINER, HURRIED, ADVANCES, WIDTH] = [0, 1, 2, 3, 4, 5, 6];

/**
 * A worker is `called` while it has yet to take its task, and `loading` while the miners' modules are.
 * It is `reading` while it lists a folder or opens a file, and `held` while nobody takes what it has made.
 */
const STATES = ['resting', 'called', 'loading', 'reading', 'mining', 'held'] as const;
export type WorkerState = (typeof STATES)[number];

/** What a worker is doing, in shared memory: it stays readable while the worker hangs and after it dies. */
export class Progress {
  readonly #cells: Int32Array;

  static allocate(slots: number): SharedArrayBuffer {
    return new SharedArrayBuffer(slots * WIDTH * 4);
  }

  constructor(memory: SharedArrayBuffer, slot: number) {
    this.#cells = new Int32Array(memory, slot * WIDTH * 4, WIDTH);
  }

  enter(state: WorkerState): void {
    Atomics.store(this.#cells, STATE, STATES.indexOf(state));
    Atomics.add(this.#cells, STEP, 1);
  }

  /** Notes that the worker turns to the folder or file at this place in its batch. */
  reach(job: number): void {
    Atomics.store(this.#cells, JOB, job);
    this.enter('reading');
  }

  /** Notes that a miner gets a job, each by its place in its list. */
  begin(job: number, miner: number): void {
    Atomics.store(this.#cells, JOB, job);
    Atomics.store(this.#cells, MINER, miner);
    this.enter('mining');
  }

  /** Notes that the worker has got further in a long file. */
  advance(): void {
    Atomics.add(this.#cells, ADVANCES, 1);
  }

  /** Runs `wait` without its time counting against the file. */
  hold(wait: () => void): void {
    const state = Atomics.exchange(this.#cells, STATE, STATES.indexOf('held'));
    wait();
    Atomics.store(this.#cells, STATE, state);
  }

  get advances(): number {
    return Atomics.load(this.#cells, ADVANCES);
  }

  get state(): WorkerState {
    return STATES[Atomics.load(this.#cells, STATE)] ?? 'resting';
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
