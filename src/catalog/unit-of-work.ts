/** The edits of one outermost transaction. They wait in memory, so no lock is held while user code runs. */
import { MetamineError } from '../model/errors.js';
import { edited } from './backend.js';
import type { Backend, Edit, FileState, Place } from './backend.js';

const keyOf = ({ host, path }: Place): string => `${host}\0${path}`;

/** Tells a file object how its edit ended. */
export interface Outcome {
  written(id: number | undefined): void;
  undone(): void;
}

/** Where file objects read and write: a transaction, or a single write that is committed at once. */
export class UnitOfWork {
  state: 'open' | 'committed' | 'rolled back' = 'open';
  /** Where the nested transaction began that rolled back. */
  rolledBackAt: string | undefined;
  /** The nested transactions and saves that have not ended, as messages call them. */
  readonly busy = new Set<{ what: string }>();
  readonly #backend: Backend;
  readonly #edits = new Map<string, Edit>();
  readonly #places = new Map<number, Place>();
  readonly #outcomes: [key: string, Outcome][] = [];

  constructor(backend: Backend) {
    this.#backend = backend;
  }

  requireOpen(): void {
    if (this.state === 'open') return;
    throw new MetamineError('TRANSACTION', `the transaction was already ${this.state}`);
  }

  #overlay(place: Place, stored: FileState | undefined): FileState | undefined {
    const edit = this.#edits.get(keyOf(place));
    if (edit?.id === undefined) return stored;
    const { host, path, id } = edit;
    if (edit.kind !== 'delete') {
      return { mined: {}, ...stored, host, path, id, values: edited(stored?.values, edit) };
    }
    return stored?.record && { ...stored, id: stored.record.id, values: undefined };
  }

  async at(place: Place): Promise<FileState | undefined> {
    return this.#overlay(place, await this.#backend.at(place));
  }

  async byId(id: number, host: string): Promise<FileState | undefined> {
    const stored = await this.#backend.byId(id, host);
    const place = stored ?? this.#places.get(id);
    const state = place && this.#overlay(place, stored);
    return state?.id === id || state?.record?.id === id ? state : undefined;
  }

  /** Adds an edit of the file in this state, and gives the file's id. */
  async add(edit: Edit, state: FileState | undefined, outcome: Outcome): Promise<number> {
    const follows = state?.values !== undefined;
    const fresh = state && follows ? state.id : await this.#backend.reserveId(state);
    this.requireOpen();
    const key = keyOf(edit);
    const earlier = this.#edits.get(key);
    const live = earlier?.kind === 'delete' ? undefined : earlier;
    const id = live?.id ?? fresh;
    const adds = edit.kind === 'merge';
    this.#edits.set(key, {
      ...edit,
      id,
      follows: live?.follows ?? follows,
      kind: adds && earlier ? (live?.kind ?? 'replace') : edit.kind,
      changes: new Map([...((adds && live?.changes) || []), ...edit.changes]),
    });
    this.#places.set(id, edit);
    this.#outcomes.push([key, outcome]);
    return id;
  }

  async commit(): Promise<void> {
    this.requireOpen();
    const [unfinished] = this.busy;
    const obstacle = this.rolledBackAt
      ? `the nested transaction begun at ${this.rolledBackAt} was rolled back`
      : unfinished && `${unfinished.what} has not ended`;
    try {
      if (obstacle) throw new MetamineError('TRANSACTION', `nothing was written: ${obstacle}`);
      this.state = 'committed';
      const ids = this.#edits.size > 0 ? await this.#backend.write([...this.#edits.values()]) : [];
      const idsByKey = new Map([...this.#edits.keys()].map((key, at) => [key, ids[at]]));
      for (const [key, outcome] of this.#outcomes.splice(0)) outcome.written(idsByKey.get(key));
      this.#edits.clear();
    } catch (error) {
      this.rollBack();
      throw error;
    }
  }

  rollBack(): void {
    this.state = 'rolled back';
    this.#edits.clear();
    for (const [, outcome] of this.#outcomes.splice(0).reverse()) outcome.undone();
  }
}
