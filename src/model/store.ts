import type { PluginOptions } from './miner.js';
import type { FileRecord } from './record.js';

type Awaitable<T> = T | Promise<T>;

/** Keeps a copy of the records. Calls come one at a time, and any may be repeated after a crash. */
export interface Store {
  /** Replaces the whole record at its path. */
  store(record: FileRecord): Awaitable<void>;
  remove(path: string): Awaitable<void>;
  clear(): Awaitable<void>;
  /** When the path's record was indexed, in epoch seconds; undefined if there is none. */
  has(path: string): Awaitable<number | undefined>;
  /** The paths of all records. */
  list(): Awaitable<Iterable<string>> | AsyncIterable<string>;
  /** Makes every change so far durable. The store is used again afterwards. */
  finish(): Awaitable<void>;
  /**
   * Identifies what the store holds. If it differs from what it was after the last `finish()`,
   * someone removed or replaced the store, and it is filled again.
   */
  fingerprint?(): Awaitable<string | undefined>;
  /** Releases connections and scratch files, without finishing. */
  close?(): Awaitable<void>;
}

/** What metamine tells a store besides its own options. */
export interface StoreContext {
  /** This machine's name in records. */
  readonly host: string;
  /** An existing private folder for temporary files, emptied each time the index is opened. */
  readonly scratch: string;
}

export type StoreFactory = (options: PluginOptions, context: StoreContext) => Awaitable<Store>;

/** Types the default export of a store's module. */
export function defineStore(factory: StoreFactory): StoreFactory {
  return factory;
}
