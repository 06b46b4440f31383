/**
 * The values that users keep only in the index. They cannot be rebuilt, so they have a file of their
 * own, which any process may write and which no scan ever removes anything from.
 */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathFromBytes, pathToBytes } from '../fs/paths.js';
import type { Fields } from '../model/fields.js';
import { Environment } from './lmdb/environment.js';
import type { Layout } from './lmdb/environment.js';
import { idKey } from './lmdb/keys.js';
import { formatAfter, KEPT_MIGRATIONS } from './migrations/list.js';
import { openUpgraded } from './migrations/open.js';

export interface KeptEntry {
  /** The id of the file's record. A file that gets a record later gets this id. */
  id: number;
  /** Only for a file on another machine. */
  host?: string;
  path: string;
  fields: Fields;
}

/** Ids from here on are given to files that have no record; the index counts up from 1. */
export const FIRST_OWN_ID = 2 ** 31;

type TableName = 'entries' | 'paths' | 'stale';

const layoutOf = (): Layout<TableName> => ({
  title: 'the database of kept values',
  format: formatAfter(KEPT_MIGRATIONS),
  tables: { entries: 'entries', paths: 'paths', stale: 'stale' },
  remedy: 'move it away, then restore it from a backup or with: metamine kept restore FILE',
});

const openEnvironment = (file: string, readOnly = false): Promise<Environment<TableName>> =>
  openUpgraded(file, layoutOf(), KEPT_MIGRATIONS, () =>
    Environment.open(file, layoutOf(), readOnly),
  );

const keptFileOf = (folder: string): string => join(folder, 'kept.mdb');

const pathKey = (path: string, host = ''): Buffer =>
  createHash('sha256')
    .update(pathToBytes(`${host}\0${path}`))
    .digest();

export class KeptValues {
  readonly #environment: Environment<TableName>;

  private constructor(environment: Environment<TableName>) {
    this.#environment = environment;
  }

  /** Opens the database in an index folder, if anything was ever kept there. `readOnly` never waits for a writer. */
  static async openIfAny(
    folder: string,
    { readOnly = false } = {},
  ): Promise<KeptValues | undefined> {
    const file = keptFileOf(folder);
    return existsSync(file) ? new KeptValues(await openEnvironment(file, readOnly)) : undefined;
  }

  /** Like `IndexReader.openAsItIs`, if anything was ever kept. */
  static async openAsItIs(folder: string): Promise<KeptValues | undefined> {
    const file = keptFileOf(folder);
    if (!existsSync(file)) return undefined;
    return new KeptValues(await Environment.openAsItIs(file, layoutOf()));
  }

  /** Opens or creates the database. The folder must exist. */
  static async open(folder: string): Promise<KeptValues> {
    await Environment.create(keptFileOf(folder), layoutOf());
    return new KeptValues(await openEnvironment(keptFileOf(folder)));
  }

  /** Makes the next read see what other processes have committed. */
  refresh(): void {
    this.#environment.refresh();
  }

  /** Runs `change` as one durable transaction, which a throw undoes. */
  transact<Result>(change: () => Result): Result {
    return this.#environment.transact(change);
  }

  byId(id: number): KeptEntry | undefined {
    const value = this.#environment.tables.entries.getBinary(idKey(id));
    return value && (JSON.parse(value.toString()) as KeptEntry);
  }

  at(path: string, host?: string): KeptEntry | undefined {
    const id = this.#idAt(path, host);
    return id === undefined ? undefined : this.byId(id);
  }

  #idAt(path: string, host?: string): number | undefined {
    return this.#environment.tables.paths.getBinary(pathKey(path, host))?.readUInt32BE();
  }

  /** The entry with this id, unless another has taken its path. */
  placed(id: number): KeptEntry | undefined {
    const entry = this.byId(id);
    return entry && this.at(entry.path, entry.host)?.id === id ? entry : undefined;
  }

  *entries(): Generator<KeptEntry> {
    for (const { value } of this.#environment.tables.entries.getRange()) {
      yield JSON.parse(value.toString()) as KeptEntry;
    }
  }

  /**
   * The entries that hold their path, as they are now. All are read at once: this file is never
   * compacted, so a slow caller must not hold a snapshot of it.
   */
  placedEntries(): KeptEntry[] {
    return [...this.entries()].filter(({ id, path, host }) => this.#idAt(path, host) === id);
  }

  /** The highest id here that came from the index, which a rebuilt index must not give out again. */
  highestIndexId(): number {
    const [key] = this.#environment.tables.entries.getKeys({
      start: idKey(FIRST_OWN_ID - 1),
      reverse: true,
      limit: 1,
    });
    return key?.readUInt32BE() ?? 0;
  }

  /** An id for a file that has no record. Inside a transaction only. */
  newId(): number {
    const id = this.#environment.meta<number>('nextId') ?? FIRST_OWN_ID;
    this.#environment.setMeta('nextId', id + 1);
    return id;
  }

  /**
   * Writes an entry. Inside a transaction only. Another entry at the same path loses the path and
   * stays under its id, as its file may only have moved.
   */
  put(entry: KeptEntry): void {
    this.delete(entry.id);
    const { entries, paths } = this.#environment.tables;
    entries.putSync(idKey(entry.id), Buffer.from(JSON.stringify(entry)));
    paths.putSync(pathKey(entry.path, entry.host), idKey(entry.id));
    if (entry.id >= (this.#environment.meta<number>('nextId') ?? FIRST_OWN_ID)) {
      this.#environment.setMeta('nextId', entry.id + 1);
    }
  }

  /** Inside a transaction only. */
  delete(id: number): void {
    const entry = this.byId(id);
    if (!entry) return;
    const { entries, paths } = this.#environment.tables;
    if (this.at(entry.path, entry.host)?.id === id)
      paths.removeSync(pathKey(entry.path, entry.host));
    entries.removeSync(idKey(id));
  }

  /** Tells the indexer, in the transaction that changes a path's values, to merge its record again. */
  markStale(path: string): void {
    this.#environment.tables.stale.putSync(pathKey(path), pathToBytes(path));
  }

  /** Hands the stale paths to `accept`, and forgets them unless it throws. */
  takeStale(accept: (paths: string[]) => void): void {
    const { stale } = this.#environment.tables;
    this.#environment.refresh();
    if ([...stale.getKeys({ limit: 1 })].length === 0) return;
    this.#environment.transact(() => {
      const marks = [...stale.getRange()];
      accept(marks.map(({ value }) => pathFromBytes(value)));
      for (const { key } of marks) stale.removeSync(key);
    });
  }

  close(): Promise<void> {
    return this.#environment.close();
  }
}
