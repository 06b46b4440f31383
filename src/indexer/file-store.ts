/** The JSON and XML stores for a program that fills them itself, with no index behind them. */
import { tmpdir } from 'node:os';
import type { PluginSpec } from '../config/config.js';
import { MetamineError } from '../model/errors.js';
import { pathKeys } from '../model/record.js';
import type { FileRecord } from '../model/record.js';
import type { Store } from '../model/store.js';
import { stubOf } from '../model/stub-record.js';
import { importStore } from './feed.js';

function requirePath(path: unknown): string {
  if (typeof path === 'string' && path !== '') return path;
  throw new MetamineError(
    'BAD_INPUT',
    'an item of a store needs a path, as text that is not empty',
  );
}

function completed(given: Partial<FileRecord>, host: string): FileRecord {
  const path = requirePath(given?.path);
  const present = Object.entries(given).filter(
    ([key, value]) => value !== undefined && key !== 'pathBytes',
  );
  const defaults = { ...stubOf(0, host, path), indexed: new Date().toISOString() };
  const record = { ...defaults, ...Object.fromEntries(present), ...pathKeys(path) };
  for (const key of ['mtime', 'indexed'] as const) {
    if (typeof record[key] !== 'string' || Number.isNaN(Date.parse(record[key])))
      throw new MetamineError('BAD_INPUT', `${path}: ${key} must be a time in ISO 8601`);
  }
  return record;
}

/** A store in one file. Calls may overlap: they take effect in the order in which they were made. */
export class FileStore {
  readonly #store: Store;
  readonly #host: string;
  #turn: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  private constructor(store: Store, host: string) {
    this.#store = store;
    this.#host = host;
  }

  /** @internal */
  static async open(spec: PluginSpec, host: string): Promise<FileStore> {
    const factory = await importStore(spec);
    // These stores unlink their scratch files as soon as they have opened them.
    return new FileStore((await factory(spec.options, { host, scratch: tmpdir() })) as Store, host);
  }

  async #inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    if (this.#isClosed) throw new MetamineError('USAGE', 'the store is closed');
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  /** Adds or replaces the item at the record's path. Only `path` is needed; `indexed` is now by default. */
  async store(record: Pick<FileRecord, 'path'> & Partial<FileRecord>): Promise<void> {
    // The caller may change its object before this call has its turn.
    const whole = structuredClone(completed(record, this.#host));
    await this.#inTurn(() => this.#store.store(whole));
  }

  remove(path: string): Promise<void> {
    return this.#inTurn(() => this.#store.remove(requirePath(path)));
  }

  clear(): Promise<void> {
    return this.#inTurn(() => this.#store.clear());
  }

  /** When the path's record was indexed, in epoch seconds; undefined if there is none. */
  has(path: string): Promise<number | undefined> {
    return this.#inTurn(() => this.#store.has(requirePath(path)));
  }

  /** The paths of all items, in the order of their bytes. */
  list(): Promise<string[]> {
    return this.#inTurn(async () => {
      const paths: string[] = [];
      for await (const path of await this.#store.list()) paths.push(path);
      return paths;
    });
  }

  /** Writes the changes so far into the file, all or none. The store can be used again afterwards. */
  finish(): Promise<void> {
    return this.#inTurn(() => this.#store.finish());
  }

  /** Releases the file. Changes since the last `finish()` are dropped. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    const closed = this.#inTurn(() => this.#store.close?.());
    this.#isClosed = true;
    await closed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
