/** How far one pass has come, and whether it may go on. */
import { once } from 'node:events';
import type { Urgency } from '../workers/pool.js';
import type { Committer, Write, WriteOrigin } from './committer.js';
import { SupersededPaths } from './targets.js';

export interface Tally {
  /** The files that should have a record. */
  seen: number;
  /** Those on which a miner ran. */
  mined: number;
  unchanged: number;
  removed: number;
  /** Those among the mined whose record has errors. */
  failed: number;
}

export interface PassOptions {
  urgency?: Urgency;
  signal?: AbortSignal;
  /** Called before a folder is listed, so that a watcher misses nothing that happens after. */
  beforeListing?: (folder: string) => void | Promise<void>;
  /** Awaited before more work is queued. */
  gate?: () => Promise<void> | undefined;
}

export class PassState implements WriteOrigin {
  readonly superseded = new SupersededPaths();
  readonly tally: Tally = { seen: 0, mined: 0, unchanged: 0, removed: 0, failed: 0 };
  /** The roots and mount points that were out of reach. Their records are kept. */
  readonly offline = new Set<string>();
  /** The paths that could not be read, with the reason. Their records are kept. */
  readonly unreadable = new Map<string, string>();
  readonly vacated: string[] = [];
  /** How much of the work is done, from 0 to 1. An estimate, as the tree's size is not known. */
  fraction = 0;
  /** The files that wait for a miner. */
  waiting = 0;
  readonly #committer: Committer;
  readonly #gate: PassOptions['gate'];
  readonly #stopper = new AbortController();

  constructor(committer: Committer, gate?: PassOptions['gate']) {
    this.#committer = committer;
    this.#gate = gate;
  }

  get signal(): AbortSignal {
    return this.#stopper.signal;
  }

  /** Ends the pass. The first failure is the one that it reports. */
  fail(error: unknown): void {
    this.#stopper.abort(error);
  }

  /** Waits while the pass is paused, and throws once it has failed. */
  readonly proceed = async (): Promise<void> => {
    this.signal.throwIfAborted();
    const opened = this.#gate?.();
    if (opened) await Promise.race([opened, once(this.signal, 'abort')]);
    this.signal.throwIfAborted();
  };

  write(write: Write): void {
    this.#committer.add(write, this);
  }

  /** Commits what waits, also that of other passes. */
  flush(): void {
    this.#committer.flush();
  }

  countRemoval(): void {
    this.tally.removed++;
  }
}

/** The work left in one folder. When all is done and went well, the folder's digest is stored. */
export class FolderWork {
  readonly #state: PassState;
  readonly #folder: string;
  #digest: number | undefined;
  #open = 1;

  /** A listing that was not whole has no digest. */
  constructor(state: PassState, folder: string, digest: number | undefined) {
    this.#state = state;
    this.#folder = folder;
    this.#digest = digest;
  }

  begin(): void {
    this.#open++;
  }

  /** `sound` is false if the index may not equal the listing. */
  end(sound = true): void {
    // A pass that has failed may have lost writes, while a small one like this still fits the disk.
    if (!sound || this.#state.signal.aborted) this.#digest = undefined;
    if (--this.#open === 0 && this.#digest !== undefined)
      this.#state.write({ kind: 'digest', folder: this.#folder, digest: this.#digest });
  }
}
